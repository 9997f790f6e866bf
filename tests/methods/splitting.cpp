#include "support/laws.hpp"
#include "support/split_models.hpp"

#include <odelith/splitting.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace {

namespace ode = odelith;
using ode::ExactEuler;
using ode::Part;
using ode::Rk4;
using ode::Step;
using support::Bernoulli;
using support::bernoulli;
using support::distance;

constexpr double period = 2 * std::numbers::pi;

/// Kepler's problem, on a clock that runs 1 + warp t times as fast. Friction sets in at `onset`.
struct Kepler {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x), (T, y), (T, vx), (T, vy));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, warp), (T, friction), (T, onset));
    };

    static constexpr int rhs_parts = 2;

    template <class T>
    static State<T> rhs(Part<0> /*force*/, const T& t, const State<T>& s, const Parameters<T>& p) {
        const T square = (s.x * s.x) + (s.y * s.y);
        const T pull = -(1 + (p.warp * t)) / (square * ode::sqrt(square));
        return {0, 0, pull * s.x, (pull * s.y) - (ode::where(t < p.onset, 0, p.friction) * s.vy)};
    }
    template <class T>
    static State<T> rhs(Part<1> /*drift*/, const T& t, const State<T>& s, const Parameters<T>& p) {
        return {(1 + (p.warp * t)) * s.vx, (1 + (p.warp * t)) * s.vy, 0, 0};
    }
};

/// Its eccentricity is 0.2, its period 2 pi and its energy -1/2.
ode::Problem<Kepler> orbit(double end, const Kepler::Parameters<double>& parameters = {}) {
    return {{0.8, 0, 0, std::sqrt(1.5)}, parameters, {0, end}};
}

/// The time t + t^2 / 2 is one period at its end.
ode::Problem<Kepler> warped_orbit() { return orbit(std::sqrt(1 + (2 * period)) - 1, {1, 0, 0}); }

template <class Method>
ode::Integrator<ode::Problem<Kepler>, Method, Step> start(const ode::Problem<Kepler>& problem,
                                                          double h) {
    return {problem, Method{}, Step{h}};
}

/// The solution of Bernoulli's first part.
struct Growth {
    static constexpr int order = ode::exact_order;

    template <class F, class T, class X>
    X step(F& f, const T& t, const X& x, const T& h) const {
        return std::pow((1 + t + h) / (1 + t), f.parameters().rate) * x;
    }
};

/// Bernoulli's equation, with the same growth and two uneven shares of its crowding.
struct InThree : Bernoulli {
    static constexpr int rhs_parts = 3;

    template <std::size_t I, class T>
    static State<T> rhs(Part<I> /*part*/, const T& t, const State<T>& x, const Parameters<T>& p) {
        if constexpr (I == 0) {
            return Bernoulli::rhs(Part<0>{}, t, x, p);
        } else {
            return {(Bernoulli::rhs(Part<1>{}, t, x, p).y / 2) + (I == 1 ? t : -t)};
        }
    }
};

struct WithOtherWhole : Bernoulli {
    template <class T>
    static void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                         const Parameters<T>& /*p*/) {
        change.y = x.y;
    }
};

struct PartTooMany : Bernoulli {
    using Bernoulli::rhs;
    template <class T>
    static State<T> rhs(Part<2> part, const T& t, const State<T>& x, const Parameters<T>& p);
};

struct PartTooFew : Bernoulli {
    static constexpr int rhs_parts = 3;
};

static_assert(ode::Model<Bernoulli> && !ode::Model<PartTooMany> && !ode::Model<PartTooFew>);

// Yoshida, Phys. Lett. A 150, 1990: the triple jump, and his solution A of order 6.
constexpr ode::Composition<3> triple_jump{
    .weights = {1.3512071919596576, -1.7024143839193153, 1.3512071919596576}, .order = 4};
constexpr ode::Composition<7> yoshida6{
    .weights = {0.784513610477557, 0.235573213359358, -1.17767998417887, 1.31518632068391,
                -1.17767998417887, 0.235573213359358, 0.784513610477557}};
constexpr ode::Splitting<3> ruth3{.a = {7.0 / 24, 3.0 / 4, -1.0 / 24}, .b = {2.0 / 3, -2.0 / 3, 1}};

static_assert(ode::detail::splitting_order(ode::Splitting<2>{{0.5, 0.4}, {1}}) == 0);
static_assert(ode::detail::splitting_order(ode::Splitting<2>{{0.4, 0.6}, {1}}) == 1);
static_assert(ode::detail::splitting_order(ode::Composition<3>{{1.3512, -1.7024, 1.3512}}) == 2);

template <class Method, class M>
void check_order(int expected, int steps, const ode::Problem<M>& problem,
                 const ode::StateOf<M>& end) {
    const double seen = support::order_of_steps(problem, end, Method{}, steps);
    CAPTURE(expected, seen);
    CHECK(Method::order == expected);
    CHECK(std::abs(seen - expected) < 0.25);
}

template <class Method>
void check_order(int expected, int steps) {
    check_order<Method>(expected, steps, bernoulli, Bernoulli::exact(1.5));
}

} // namespace

TEST_CASE("A splitting shows the order that it states, with parts that depend on time") {
    check_order<ode::Lie<Growth, Rk4>>(1, 100);
    check_order<ode::Strang<Growth, ode::Heun>>(2, 100);
    check_order<ode::Strang<Rk4, ode::BackwardEuler>>(1, 400);
    check_order<ode::Split<ruth3, Growth, Rk4>>(3, 100);
    check_order<ode::BlanesMoan4<Growth, Rk4>>(4, 20);
    check_order<ode::BlanesMoan4<Growth, ode::Heun>>(2, 100);
    check_order<ode::Split<triple_jump, Growth, ode::Heun>>(3, 400); // the cubes cancel
    check_order<ode::BlanesMoan4<Growth, Rk4, Rk4>>(
        4, 20, ode::Problem<InThree>{{0.5}, {1}, {0, 1.5}}, Bernoulli::exact(1.5));
}

TEST_CASE("Symplectic methods keep their orders if force and velocity depend on time") {
    const auto problem = warped_orbit();
    check_order<ode::VelocityVerlet>(2, 200, problem, problem.initial);
    check_order<ode::Symplectic4>(4, 100, problem, problem.initial);
    check_order<ode::Split<yoshida6, ExactEuler, ExactEuler>>(6, 80, problem, problem.initial);
}

TEST_CASE("Other methods see the sum of the parts") {
    check_order<Rk4>(4, 40);
    check_order<ode::Taylor<4>>(4, 40);
    check_order<ode::BackwardEuler>(1, 400);
}

TEST_CASE("A whole rhs beside the parts must be their sum") {
    support::check_error(
        ode::detail::check_parts_agree(ode::Problem<WithOtherWhole>{{0.5}, {1}, {0, 1}}).error(),
        ode::ErrorCode::invalid_input, {"both parts and a whole rhs", "differ in y"});
}

TEST_CASE("Velocity Verlet is the textbook's, with one force a step") {
    const auto problem = orbit(10.03);
    auto [x, y, vx, vy] = problem.initial;
    for (int k = 0; k <= 100; ++k) {
        const double h = k < 100 ? 0.1 : 0.03;
        const double before = -h / 2 / std::pow(std::hypot(x, y), 3);
        vx += before * x;
        vy += before * y;
        x += h * vx;
        y += h * vy;
        const double after = -h / 2 / std::pow(std::hypot(x, y), 3);
        vx += after * x;
        vy += after * y;
    }
    auto run = start<ode::VelocityVerlet>(problem, 0.1);
    run.advance_to(10.03);
    CHECK(distance(run.state(), Kepler::State<double>{x, y, vx, vy}) < 1e-12);
    CHECK(run.statistics().evaluations == (2 * 101) + 2); // the first and the last step start anew
}

TEST_CASE("Kepler's energy stays bounded over 100,000 orbits") {
    const int orbits = support::effort > 1 ? 100'000 : 500;
    const auto check = [&]<class Method>(double h, double bound) {
        auto run = start<Method>(orbit(orbits * period), h);
        // Samples that fall on every part of the orbit.
        double early = 0;
        double late = 0;
        const int samples = 2 * orbits;
        for (int k = 1; k <= samples; ++k) {
            run.advance_to(3.1 * k);
            const auto& s = run.state();
            const double energy =
                (((s.vx * s.vx) + (s.vy * s.vy)) / 2) - (1 / std::hypot(s.x, s.y));
            double& worst = k <= samples / 2 ? early : late;
            worst = std::max(worst, std::abs(energy + 0.5));
        }
        CAPTURE(early, late);
        CHECK(early < bound);
        CHECK(late < 1.02 * early);
    };
    check.operator()<ode::VelocityVerlet>(0.1, 0.1 * 0.1);
    check.operator()<ode::Symplectic4>(0.31, std::pow(0.31, 4) / 100);
}

TEST_CASE("Velocity Verlet starts anew from a state that is set") {
    const auto problem = orbit(2 * period);
    auto run = start<ode::VelocityVerlet>(problem, period / 1000);
    run.advance_to(1.234);
    run.set_state(problem.initial);
    run.advance_to(1.234 + period);
    CHECK(distance(run.state(), problem.initial) < 1e-3);
}

TEST_CASE("A force that reads the velocities is refused, also if it sets in later") {
    for (const double onset : {0.0, 30.0}) {
        support::check_throws(
            [&] { start<ode::VelocityVerlet>(orbit(100, {0, 1e-3, onset}), 0.01).advance_to(100); },
            ode::ErrorCode::unsupported,
            {onset == 0 ? "t = 0," : "t = 3", "slope of vy in part 0", "friction"});
    }
}

TEST_CASE("A coarse but stable step of Verlet's gets no warning") {
    auto run = start<ode::VelocityVerlet>(orbit(100), 0.3);
    run.advance_to(100);
    CHECK(run.warnings().empty());
}

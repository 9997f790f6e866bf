#include "support/checks.hpp"

#include <odelith/splitting.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

// From nine compartments, a symplectic method takes most of its steps on the model's own struct.
namespace {

namespace ode = odelith;

template <class T>
using Ten = std::array<T, 10>;
template <class T>
using OnHeap = std::array<T, 150>;
template <class T>
using AnySize = std::vector<T>;

double stiffness(std::size_t i) { return 1 + (static_cast<double>(i) / 100); }

/// Springs that are driven by cos 3t. Friction sets in at `onset`.
template <template <class> class Row>
struct Springs {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Row<T>, q), (Row<T>, v));
    };
    template <class T>
    struct Parameters {};

    static constexpr int rhs_parts = 2;
    double onset = 1e9;

    template <class T>
    void rhs_into(ode::Part<0> /*force*/, State<T>& change, const T& t, const State<T>& x,
                  const Parameters<T>& /*p*/) const {
        for (std::size_t i = 0; i < x.q.size(); ++i) {
            change.v[i] = ode::cos(3 * t) - (stiffness(i) * x.q[i]) - (t < onset ? T(0) : x.v[i]);
        }
    }
    template <class T>
    void rhs_into(ode::Part<1> /*drift*/, State<T>& change, const T& /*t*/, const State<T>& x,
                  const Parameters<T>& /*p*/) const {
        change.q = x.v;
    }
};

template <template <class> class Row>
void check_springs(const Row<double>& zeros) {
    constexpr int steps = 3000;
    constexpr double h = 1.0 / 256;
    ode::Problem<Springs<Row>> problem{.initial = {zeros, zeros}, .span = {0, steps * h}};
    const auto run = ode::try_solve(problem, ode::VelocityVerlet{}, ode::Step{h}, ode::final_state);
    CHECK(run.statistics().evaluations == (2 * steps) + 1);
    for (const std::size_t i : {std::size_t{0}, zeros.size() - 1}) {
        double q = 0;
        double v = 0;
        for (int k = 0; k < steps; ++k) {
            v += h / 2 * (std::cos(3 * k * h) - (stiffness(i) * q));
            q += h * v;
            v += h / 2 * (std::cos(3 * (k + 1) * h) - (stiffness(i) * q));
        }
        CHECK(run.value().q[i] == Approx(q).epsilon(1e-11));
        CHECK(run.value().v[i] == Approx(v).epsilon(1e-11));
    }

    problem.model.onset = 5;
    support::check_fails(
        ode::try_solve(problem, ode::VelocityVerlet{}, ode::Step{h}, ode::final_state),
        ode::ErrorCode::unsupported, {"friction"});
}

/// Its drift loses a position at t = 5.3, which is inside a block of unchecked steps.
struct Shrinking : Springs<AnySize> {
    template <std::size_t I, class T>
    void rhs_into(ode::Part<I> part, State<T>& change, const T& t, const State<T>& x,
                  const Parameters<T>& p) const {
        Springs::rhs_into(part, change, t, x, p);
        change.q.resize(x.q.size() - (I == 1 && t > 5.3 ? 1 : 0));
    }
};

} // namespace

TEST_CASE("Velocity Verlet is the textbook's at any size") {
    check_springs<Ten>({});
    check_springs<OnHeap>({});
    check_springs<AnySize>(std::vector<double>(7));
}

TEST_CASE("A method of order 4 follows long rows of springs") {
    const ode::Problem<Springs<Ten>> problem{.span = {0, 10}};
    const auto end = ode::solve(problem, ode::Symplectic4{}, ode::Step{0.005}, ode::final_state);
    const double k = stiffness(9);
    CHECK(end.q[9] == Approx((std::cos(30) - std::cos(10 * std::sqrt(k))) / (k - 9)).epsilon(1e-8));
}

TEST_CASE("A part that changes a size in a long run fails there") {
    const std::vector<double> zeros(7);
    const ode::Problem<Shrinking> problem{.initial = {zeros, zeros}, .span = {0, 10}};
    const auto run =
        ode::try_solve(problem, ode::VelocityVerlet{}, ode::Step{0.001}, ode::final_state);
    support::check_fails(run, ode::ErrorCode::invalid_input, {"q"});
    CHECK(run.reached().t == Approx(5.3).margin(0.002));
}

// Models whose rhs is in parts, and the methods that take them.
#include <odelith/splitting.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace ode = odelith;

namespace {

/// An infection that spreads along a row of districts. Travel is fast, and so it is stiff.
struct Spread {
    template <class T>
    using Districts = std::array<T, 3>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Districts<T>, infected));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, travel), (T, growth));
    };

    static constexpr int rhs_parts = 2;

    template <class T>
    static void rhs_into(ode::Part<0> /*travel*/, State<T>& change, const T& /*t*/,
                         const State<T>& x, const Parameters<T>& p) {
        for (std::size_t i = 0; i + 1 < x.infected.size(); ++i) {
            const T flow = p.travel * (x.infected[i] - x.infected[i + 1]);
            change.infected[i] -= flow;
            change.infected[i + 1] += flow;
        }
    }

    template <class T>
    static void rhs_into(ode::Part<1> /*growth*/, State<T>& change, const T& /*t*/,
                         const State<T>& x, const Parameters<T>& p) {
        for (std::size_t i = 0; i < x.infected.size(); ++i) {
            change.infected[i] = p.growth * x.infected[i] * (1 - x.infected[i]);
        }
    }
};

/// The solution of the logistic equation.
struct Logistic {
    static constexpr int order = ode::exact_order;

    template <class F, class T, class X>
    X step(F& f, const T& /*t*/, const X& x, const T& h) const {
        const T gain = ode::exp(f.parameters().growth * h);
        return X::generate(x.size(),
                           [&](std::size_t i) { return gain * x[i] / (1 + ((gain - 1) * x[i])); });
    }
};

struct Pendulum {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, angle), (T, speed));
    };
    template <class T>
    struct Parameters {};

    static constexpr int rhs_parts = 2;

    template <class T>
    static State<T> rhs(ode::Part<0> /*force*/, const T& /*t*/, const State<T>& x,
                        const Parameters<T>& /*p*/) {
        return {.angle = 0, .speed = -ode::sin(x.angle)};
    }

    template <class T>
    static State<T> rhs(ode::Part<1> /*velocity*/, const T& /*t*/, const State<T>& x,
                        const Parameters<T>& /*p*/) {
        return {.angle = x.speed, .speed = 0};
    }
};

constexpr ode::Splitting<3> ruth{
    .a = {7.0 / 24, 3.0 / 4, -1.0 / 24},
    .b = {2.0 / 3, -2.0 / 3, 1},
    .order = 3,
};
static_assert(ode::Split<ruth, ode::Rk4, Logistic>::order == 3);
static_assert(ode::Split<ruth, ode::Heun, Logistic>::order == 2);

constexpr ode::Composition<3> triple_jump{
    .weights = {1.3512071919596576, -1.7024143839193153, 1.3512071919596576},
    .order = 4,
};
using ForestRuth = ode::Split<triple_jump, ode::ExactEuler, ode::ExactEuler>;
static_assert(ForestRuth::order == 4);

constexpr ode::Tableau<2> implicit_half{.c = {0, 0.5}, .a = {{}, {0, 0.5}}, .b = {0, 1}};
constexpr ode::Tableau<2> explicit_half{.c = {0, 0.5}, .a = {{}, {0.5}}, .b = {0, 1}};
using ImexMidpoint = ode::Imex<implicit_half, explicit_half>;
static_assert(ImexMidpoint::order == 2);

} // namespace

int main() {
    const ode::Problem<Spread> spread{
        .initial = {{0.1, 0, 0}}, .parameters = {.travel = 1000, .growth = 1}, .span = {0, 4}};

    using Method = ode::Strang<ode::TrBdf2, Logistic>;
    const auto split = ode::solve(spread, Method{}, ode::Step{0.01}, ode::final_state);
    fmt::print("{:.4f}\n", split.infected[2]);

    const auto run = ode::solve(spread, ode::ImexArk4{}, ode::Tolerance{1e-6, 1e-9});
    fmt::print("{:.4f}\n", run(4).infected[2]);

    const ode::Problem<Pendulum> swing{.initial = {.angle = 1, .speed = 0}, .span = {0, 10'000}};
    const auto end = ode::solve(swing, ode::VelocityVerlet{}, ode::Step{0.1}, ode::final_state);
    const double energy = (end.speed * end.speed / 2) - std::cos(end.angle);
    fmt::print("{:.4f}\n", energy);

    const bool agree = std::abs(split.infected[2] - run(4).infected[2]) < 1e-3;
    return agree && std::abs(energy + std::cos(1)) < 2e-3 ? 0 : 1;
}

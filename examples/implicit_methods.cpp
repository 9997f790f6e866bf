// Implicit Runge-Kutta methods from their tableaus.
#include <odelith/implicit.hpp>

#include <cmath>

namespace ode = odelith;

namespace {

/// Robertson's three reactions, whose rates are nine powers of ten apart.
struct Reactions {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, a), (T, b), (T, c));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        const T first = (1e4 * x.b * x.c) - (0.04 * x.a);
        const T third = 3e7 * x.b * x.b;
        return {first, -first - third, third};
    }
};

// Hairer and Wanner, "Solving Ordinary Differential Equations II", section IV.6.
constexpr ode::Tableau<5> sdirk{
    .c = {0.25, 0.75, 0.55, 0.5, 1},
    .a = {{0.25},
          {0.5, 0.25},
          {17.0 / 50, -1.0 / 25, 0.25},
          {371.0 / 1360, -137.0 / 2720, 15.0 / 544, 0.25},
          {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, 0.25}},
    .b = {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, 0.25},
    .order = 4,
    .embedded = {59.0 / 48, -17.0 / 96, 225.0 / 32, -85.0 / 12},
};

} // namespace

int main() {
    const ode::Problem<Reactions> reactions{.initial = {1, 0, 0}, .span = {0, 40}};

    const auto run = ode::solve(reactions, ode::RungeKutta<sdirk>{}, ode::Tolerance{1e-6, 1e-10});
    fmt::print("{:.4g}\n", run(40));

    using Gauss = ode::RungeKutta<ode::gauss_legendre4, ode::FiniteDifferenceJacobian>;
    const auto end = ode::solve(reactions, Gauss{}, ode::Step{0.01}, ode::final_state);
    fmt::print("{:.4g}\n", end);

    return std::abs(run(40).a - 0.715827) < 1e-5 && std::abs(end.a - 0.715827) < 1e-5 ? 0 : 1;
}

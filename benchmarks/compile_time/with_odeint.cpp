// The program of with_odelith.cpp, written for Boost.Odeint. That has nothing like AUTOMATIC, for
// which its adaptive method stands in.
#include <boost/numeric/odeint.hpp>
#include <fmt/core.h>

#include <array>
#include <utility>
#include <vector>

namespace odeint = boost::numeric::odeint;

using State = std::array<double, 3>;

struct Sir {
    double beta;
    double gamma;

    void operator()(const State& x, State& slope, double /*t*/) const {
        const double infection = beta * x[0] * x[1];
        const double recovery = gamma * x[1];
        slope = {-infection, infection - recovery, recovery};
    }
};

int main() {
    const Sir outbreak{.beta = 0.3, .gamma = 0.1};
    State state{0.99, 0.01, 0.0};
    std::vector<std::pair<double, State>> run;
    const auto keep = [&](const State& x, double t) { run.emplace_back(t, x); };
#if defined(AUTOMATIC) || defined(ADAPTIVE)
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-12, 1e-8), outbreak, state,
        0.0, 160.0, 0.1, keep);
#else
    odeint::integrate_const(odeint::runge_kutta4<State>(), outbreak, state, 0.0, 160.0, 0.1, keep);
#endif
    const auto& [t, x] = run.back();
    fmt::print("day {:.0f}: {:.5f} {:.5f} {:.5f}\n", t, x[0], x[1], x[2]);
}

#include <odelith/compare.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();

    constexpr ode::Tolerance tight{.relative = 1e-10, .absolute = 1e-12};
    const auto chosen = ode::solve(outbreak);
    const auto named =
        ode::solve(outbreak, ode::Tsitouras5{}, tight, ode::StepBounds{.maximum = 1});
    fmt::print("{:.8f}\n{:.8f}\n", chosen(30), named(30));

    fmt::print("{}\n", ode::compare(outbreak, ode::Candidate{"RK4", ode::Rk4{}, ode::Step{0.5}},
                                    ode::Candidate{"Heun", ode::Heun{}, ode::Step{0.5}}));
    fmt::print("{}\n", ode::convergence(outbreak, ode::Rk4{}, ode::Step{0.5}));
}

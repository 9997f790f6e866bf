#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    ode::Integrator epidemic(outbreak, ode::AdamsBashforth<4>{}, ode::Step{0.1});
    for (int day = 1; day <= 160; ++day) {
        if (!epidemic.try_advance_to(day)) {
            fmt::print(stderr, "{}\n", epidemic.error().what());
            return 1;
        }
        const bool lockdown = epidemic.state().infectious > 0.05;
        epidemic.set_parameters({.transmission = lockdown ? 0.08 : 0.3, .recovery = 0.1});
    }
    fmt::print("{:.4f}\n", epidemic.state());

    const auto result = ode::try_solve(outbreak, ode::Euler{}, ode::Step{16});
    if (!result.ok()) {
        fmt::print("{}\nkept {} samples\n", result.error().what(), result.value().size());
    }
}

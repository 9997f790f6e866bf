#include <odelith/ensemble.hpp>
#include <odelith/io.hpp>

#include <array>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    const auto good =
        ode::try_solve(outbreak, ode::event([](const auto& x) { return x.recovered - 0.5; }));
    const auto bad =
        ode::try_solve(ode::caputo(outbreak, 0.9), ode::FractionalAbm<>{}, ode::Step{0});
    const auto many =
        ode::sweep(std::array{outbreak, outbreak}, ode::Rk4{}, ode::Step{0.1}, ode::final_state);
    fmt::print("{:.4f}\n", good.value().back());
    // The root of the final-size relation.
    return good.ok() && !bad.ok() && ode::abs(many[1].value().susceptible - 0.0588) < 1e-4 ? 0 : 1;
}

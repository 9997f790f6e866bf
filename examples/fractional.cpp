#include <odelith/mittag_leffler.hpp>
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();

    const auto memory = ode::caputo(outbreak, 0.9); // or a State of orders
    const auto run = ode::solve(memory);
    const auto fixed = ode::solve(memory, ode::FractionalAbm<>{}, ode::Step{0.01});
    fmt::print("{:.6f}\n{:.6f}\n", run.back(), fixed.back());

    fmt::print("{:.10f}\n", ode::mittag_leffler(0.5, -1.0));
}

// Expect: the method comes before one step
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    const auto run = ode::solve(outbreak, ode::Step{0.1}, ode::Rk4{});
    fmt::print("{}\n", run.back());
}

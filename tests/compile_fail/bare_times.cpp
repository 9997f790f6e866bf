// Expect: at[(]times[)]
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    const std::vector days{7.0, 14.0};
    const auto run = ode::solve(outbreak, ode::Tsitouras5{}, ode::Tolerance{}, days);
    fmt::print("{}\n", run.back());
}

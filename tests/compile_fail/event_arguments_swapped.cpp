// Expect: must take .x., .t, x.
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    const auto peak = ode::event([](const auto& x, double /*t*/) { return x.infectious - 0.1; });
    ode::solve(ode::models::Sir::outbreak(), peak);
}

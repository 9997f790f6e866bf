// Expect: returns a number that passes through 0
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    ode::solve(support::decay(1), ode::Rk4{}, ode::Step{0.1},
               ode::event([](const auto& x) { return x.y < 0.5; }));
}

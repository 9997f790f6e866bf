// Expect: choose one output
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    ode::solve(support::decay(1), ode::Rk4{}, ode::Step{0.1}, ode::final_state, ode::at({1.0}));
}

// Expect: a starter must be a one-step method
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    ode::solve(support::decay(1), ode::AdamsBashforth<4, ode::AdamsBashforth<2>>{}, ode::Step{0.1});
}

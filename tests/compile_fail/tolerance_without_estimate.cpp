// Expect: this method has no error estimate
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::solve(support::decay(1), ode::Rk4{}, ode::Tolerance{}); }

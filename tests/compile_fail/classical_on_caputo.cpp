// Expect: a Caputo problem needs a fractional method
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::solve(ode::caputo(support::decay(1), 0.9), ode::Rk4{}, ode::Step{0.1}); }

// Expect: not a bare number
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::solve(support::decay(1), ode::Rk4{}, 0.1); }

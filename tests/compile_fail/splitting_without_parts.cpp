// Expect: this method needs a model whose rhs is in parts
#include "support/models.hpp"

#include <odelith/splitting.hpp>

namespace ode = odelith;

int main() { ode::solve(ode::Problem<support::Decay>{}, ode::VelocityVerlet{}, ode::Step{0.1}); }

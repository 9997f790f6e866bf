// Expect: a Patankar method needs a model with flows
#include "support/models.hpp"

#include <odelith/patankar.hpp>

namespace ode = odelith;

int main() { ode::solve(ode::Problem<support::Decay>{}, ode::Patankar22{}, ode::Step{0.1}); }

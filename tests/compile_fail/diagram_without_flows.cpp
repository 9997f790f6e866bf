// Expect: a diagram and conserved totals come from a model's flows
#include "support/models.hpp"

#include <odelith/diagram.hpp>

namespace ode = odelith;

int main() { ode::graphviz(ode::Problem<support::Decay>{}); }

// Expect: algebraic equations need a stiffly accurate tableau
#include "support/algebraic_models.hpp"

#include <odelith/implicit.hpp>

namespace ode = odelith;

int main() { ode::solve(support::akzo_nobel, ode::GaussLegendre4{}, ode::Step{0.1}); }

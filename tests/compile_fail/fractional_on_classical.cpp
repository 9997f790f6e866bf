// Expect: pass caputo
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::solve(support::decay(1), ode::FractionalAbm<>{}, ode::Step{0.1}); }

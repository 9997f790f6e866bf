// Expect: is not consistent
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

constexpr ode::MultistepFormula<2> formula{.states = {1}, .slopes = {1.5, 0.5}};

int main() { ode::solve(support::decay(1), ode::LinearMultistep<formula>{}, ode::Step{0.1}); }

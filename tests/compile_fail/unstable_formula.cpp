// Expect: is not zero-stable
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

constexpr ode::MultistepFormula<2> formula{.states = {-4, 5}, .slopes = {4, 2}};

int main() { ode::solve(support::decay(1), ode::LinearMultistep<formula>{}, ode::Step{0.1}); }

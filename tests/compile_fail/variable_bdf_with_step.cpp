// Expect: takes only a Tolerance
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::solve(ode::models::Sir::outbreak(), ode::VariableBdf{}, ode::Step{0.1}); }

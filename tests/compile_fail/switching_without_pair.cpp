// Expect: Switching takes a Runge-Kutta pair
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::solve(ode::models::Sir::outbreak(), ode::Switching<ode::Rk4, ode::Rodas5>{}); }

// Expect: a stochastic problem needs Gillespie
#include <odelith/stochastic.hpp>

namespace ode = odelith;

int main() {
    ode::solve(ode::stochastic(ode::models::Sir::outbreak(), 1), ode::Rk4{}, ode::Step{1});
}

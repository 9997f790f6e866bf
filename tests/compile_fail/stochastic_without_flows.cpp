// Expect: a stochastic run needs a model with flows
#include <odelith/stochastic.hpp>

namespace ode = odelith;

int main() { ode::solve(ode::stochastic(ode::models::HostVector::south_sulawesi(), 1)); }

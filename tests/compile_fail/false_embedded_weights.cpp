// Expect: embedded weights must be a method
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

constexpr ode::Tableau<2> heun{.c = {0, 1}, .a = {{}, {1}}, .b = {0.5, 0.5}, .embedded = {0.9}};

int main() { ode::solve(support::decay(1), ode::RungeKutta<heun>{}, ode::Tolerance{}); }

// Expect: the same result as b on every linear problem
#include "support/models.hpp"

#include <odelith/solve.hpp>

namespace ode = odelith;

constexpr ode::Tableau<3> lobatto3b{
    .c = {0, 0.5, 1},
    .a = {{1.0 / 6, -1.0 / 6}, {1.0 / 6, 1.0 / 3}, {1.0 / 6, 5.0 / 6}},
    .b = {1.0 / 6, 2.0 / 3, 1.0 / 6},
    .embedded = {-0.5, 2, -0.5},
};

int main() { ode::solve(support::decay(1), ode::RungeKutta<lobatto3b>{}); }

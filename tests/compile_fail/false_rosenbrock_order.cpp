// Expect: does not have the order that it claims
#include <odelith/methods/stiff/rosenbrock.hpp>

namespace ode = odelith;

constexpr ode::RosenbrockTableau<1> linearly_implicit_euler{.gamma = 1, .b = {1}, .order = 2};

int main() { return ode::Rosenbrock<linearly_implicit_euler>::order; }

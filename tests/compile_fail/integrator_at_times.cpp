// Expect: call advance_to
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { const ode::Integrator epidemic(ode::models::Sir::outbreak(), ode::at({7.0, 14.0})); }

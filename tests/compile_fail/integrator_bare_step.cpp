// Expect: not a bare number
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    ode::Integrator epidemic(outbreak, ode::Rk4{}, 0.1);
    epidemic.advance_to(7);
}

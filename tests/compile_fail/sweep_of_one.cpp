// Expect: range of problems
#include <odelith/ensemble.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    const auto results = ode::sweep(outbreak, ode::Rk4{}, ode::Step{0.1});
}

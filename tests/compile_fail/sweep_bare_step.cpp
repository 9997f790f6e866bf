// Expect: not a bare number
#include <odelith/ensemble.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    const auto results = ode::sweep(std::vector{outbreak}, ode::Rk4{}, 0.1, ode::final_state);
    fmt::print("{}\n", results[0].value());
}

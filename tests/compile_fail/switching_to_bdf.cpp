// Expect: use VariableBdf on its own
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    ode::solve(ode::models::Sir::outbreak(), ode::Switching<ode::Tsitouras5, ode::VariableBdf>{});
}

// Expect: a starter must take fixed steps
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() {
    ode::solve(ode::models::Sir::outbreak(), ode::AdamsBashforth<3, ode::Automatic>{},
               ode::Step{0.1});
}

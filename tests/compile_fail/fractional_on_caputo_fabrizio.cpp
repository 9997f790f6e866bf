// Expect: a Caputo-Fabrizio problem is solved as an ordinary one
#include "support/models.hpp"

#include <odelith/kernels.hpp>

namespace ode = odelith;

int main() {
    ode::solve(ode::caputo_fabrizio(support::decay(1), 0.9), ode::FractionalAbm<>{},
               ode::Step{0.1});
}

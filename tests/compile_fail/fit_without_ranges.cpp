// Expect: give each free value a range
#include <odelith/fit.hpp>

namespace ode = odelith;

int main() {
    ode::fit(ode::models::Sir::outbreak(), {}, "infectious", {"transmission", "recovery"});
}

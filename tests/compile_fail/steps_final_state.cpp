// Expect: for final_state, call solve
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::steps(ode::models::Sir::outbreak(), ode::final_state); }

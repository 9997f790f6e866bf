// Expect: this model takes `past`, so it needs a history
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::solve(ode::models::DelayedRossMacdonald::outbreak()); }

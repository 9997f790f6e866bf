// Expect: must be a Problem
#include <odelith/odelith.hpp>

namespace ode = odelith;

int main() { ode::solve(ode::models::Sir{}); }

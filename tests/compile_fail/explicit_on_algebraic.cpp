// Expect: this method cannot solve algebraic equations
#include "../support/algebraic_models.hpp"

#include <odelith/solve.hpp>

int main() { odelith::solve(support::akzo_nobel, odelith::Tsitouras5{}); }

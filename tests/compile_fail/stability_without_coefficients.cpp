// Expect: stability is computed from a method's coefficients
#include "support/steppers.hpp"

#include <odelith/stability_function.hpp>

int main() { return odelith::is_a_stable<support::OwnMidpoint> ? 1 : 0; }

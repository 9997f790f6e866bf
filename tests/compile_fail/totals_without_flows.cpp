// Expect: with_totals needs a model that has flows
#include "support/ring.hpp"

#include <odelith/totals.hpp>

int main() { odelith::with_totals<"infection">(support::ring(3)); }

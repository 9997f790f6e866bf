// Expect: needs a model that has flows
#include "support/ring.hpp"

#include <odelith/fit/series.hpp>

int main() { const odelith::Series<support::Ring> cases({}, odelith::incidence("infection")); }

#include "composition/cells.hpp"

TEST_CASE("Every method composes in long double") { composition::check_cells<long double, 2>(); }

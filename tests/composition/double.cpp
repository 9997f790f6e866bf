#include "composition/cells.hpp"

TEST_CASE("Every method composes in double") { composition::check_cells<double, 1>(); }

#include "composition/cells.hpp"

TEST_CASE("Every method composes in float") { composition::check_cells<float, 0>(); }

#include "composition/cells.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>

TEST_CASE("Every method composes in multiprecision") {
    composition::check_cells<boost::multiprecision::cpp_bin_float_quad, 3>();
}

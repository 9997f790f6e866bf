#pragma once

#include <odelith/analysis/linear_algebra.hpp>

namespace odelith::detail {

/// One term of a linear delay equation. The first of a list has the lag 0.
struct DelayTerm {
    double lag = 0;
    MatrixXd matrix;
};

} // namespace odelith::detail

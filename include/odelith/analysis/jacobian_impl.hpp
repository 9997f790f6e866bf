#pragma once

#include <odelith/analysis/jacobian.hpp>
#include <odelith/analysis/vector_field.hpp>

#include <cstddef>

namespace odelith::detail {

template <class>
MatrixXd jacobian_at(const ErasedProblem& problem, const ErasedState& x, double t) {
    MatrixXd matrix = vector_field(problem.model, problem.parameters, x, t).jacobian(to_column(x));
    for (std::size_t i = 0; i < scalar_count(x); ++i) {
        if (!matrix.row(index(i)).allFinite()) {
            raise(ErrorCode::non_finite,
                  "the slope of {} has no finite derivative at that state, at t = {}",
                  field_name(x, i), t);
        }
    }
    return matrix;
}

} // namespace odelith::detail

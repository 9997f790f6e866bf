#pragma once

#include <odelith/analysis/vector_field.hpp>
#include <odelith/core/field_lookup.hpp>

#include <cstddef>
#include <string_view>

namespace odelith {

/// Entry (i, j) is the derivative of the slope of compartment i by compartment j.
template <Fields State>
struct Jacobian {
    Eigen::MatrixXd matrix;
    State state{}; ///< Where it was taken.

    double operator()(std::string_view row, std::string_view column) const {
        return matrix(detail::index(field_index(state, row)),
                      detail::index(field_index(state, column)));
    }
};

template <detail::AnyProblem P>
Jacobian<StateOf<typename P::Model>> jacobian(const P& problem, const typename P::State& x,
                                              double t) {
    detail::check_sizes(x, problem.initial, "that state").raise_if_any();
    detail::check_finite(x, "{} is {}, but it must be finite").raise_if_any();
    const auto plain = detail::plain_problem(problem);
    const Eigen::MatrixXd matrix =
        detail::vector_field(plain.model, plain.parameters, plain.initial, t)
            .jacobian(detail::to_column(x));
    for (std::size_t i = 0; i < detail::scalar_count(x); ++i) {
        if (!matrix.row(detail::index(i)).allFinite()) {
            detail::raise(ErrorCode::non_finite,
                          "the slope of {} has no finite derivative at that state, at t = {}",
                          detail::field_name(x, i), t);
        }
    }
    return {matrix, detail::convert_fields<StateOf<typename P::Model>>(x)};
}

/// The same at the start of the span.
template <detail::AnyProblem P>
auto jacobian(const P& problem, const typename P::State& x) {
    return odelith::jacobian(problem, x, detail::to_double(problem.span.start));
}

template <detail::AnyProblem P>
auto jacobian(const P& problem) {
    return odelith::jacobian(problem, problem.initial);
}

} // namespace odelith

#pragma once

#include <odelith/analysis/analysed.hpp>
#include <odelith/analysis/columns.hpp>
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

namespace detail {

template <class = void>
MatrixXd jacobian_at(const ErasedProblem& problem, const ErasedState& x, double t);

} // namespace detail

template <detail::AnyProblem P>
Jacobian<StateOf<typename P::Model>> jacobian(const P& problem, const typename P::State& x,
                                              double t) {
    detail::check_sizes(x, problem.initial, "that state").raise_if_any();
    detail::check_finite(x, "{} is {}, but it must be finite").raise_if_any();
    const detail::Analysed<typename P::Model> subject(problem);
    return {detail::jacobian_at(subject.erased, subject.erasure.state(x), t),
            detail::convert_fields<StateOf<typename P::Model>>(x)};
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

#if !defined(ODELITH_COMPILED)
#include <odelith/analysis/jacobian_impl.hpp>
#endif

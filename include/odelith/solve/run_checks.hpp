#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/solve/adaptive_stepping.hpp>
#include <odelith/solve/fixed_stepping.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/non_negative.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/schedule.hpp>

#include <concepts>
#include <tuple>
#include <type_traits>

namespace odelith::detail {

template <class P, class Method, class Stepping, class... Options>
using SteppingOf = std::conditional_t<std::same_as<Stepping, Step>, FixedStepping<P, Method>,
                                      AdaptiveStepping<P, Method, Stepping, Options...>>;

/// Whether dense matrices for this problem are within the limit.
template <class Method, class P>
constexpr Failure check_matrices(const P& problem, const Limits& limits) {
    return check_matrix_size(rows_per_compartment<Method>() *
                                 jacobian_rows(problem.model, scalar_count(problem.initial)),
                             limits.matrix_rows);
}

/// Checks all the input of a run, but does not call `rhs`.
template <class Method, class P, class Stepping, class... Options>
constexpr Failure check_run(const P& problem, const Stepping& stepping,
                            const std::tuple<Options...>& options) {
    if (Failure failure = check_problem(problem)) {
        return failure;
    }
    if (Failure failure = Requirements<Method>::check(problem)) {
        return failure;
    }
    // Whether a large model needs dense matrices shows only in its first step.
    if constexpr (!takes_sparse_matrices<Method> || dimension<P> <= largest_inline_matrix) {
        if (Failure failure = check_matrices<Method>(problem, option_or(options, Limits{}))) {
            return failure;
        }
    }
    if constexpr (has_option<OptionKind::non_negative, Options...>) {
        if (Failure failure =
                check_not_negative({.t = problem.span.start, .x = flatten(problem.initial)},
                                   problem.initial, "that is its initial value")) {
            return failure;
        }
    }
    if (Failure failure =
            SteppingOf<P, Method, Stepping, Options...>::check(problem, stepping, options)) {
        return failure;
    }
    if constexpr (has_option<OptionKind::at, Options...>) {
        const auto& times = get_option<OptionKind::at>(options).times;
        if (Failure failure =
                check_sample_count(times.size(), option_or(options, Limits{}).samples)) {
            return failure;
        }
        if (Failure failure = check_output_times(times, problem.span)) {
            return failure;
        }
    }
    return Schedule<P, std::tuple<Options...>>{problem, options}.check();
}

} // namespace odelith::detail

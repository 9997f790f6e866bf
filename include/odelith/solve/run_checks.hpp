#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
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
    if constexpr (constexpr std::size_t rows = rows_per_compartment<Method>(); rows > 0) {
        if (Failure failure = check_matrix_size(
                rows * jacobian_rows(problem.model, scalar_count(problem.initial)),
                option_or(options, Limits{}).matrix_rows)) {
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

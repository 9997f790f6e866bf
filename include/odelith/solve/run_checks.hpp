#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/solve/adaptive_stepping.hpp>
#include <odelith/solve/event_detector.hpp>
#include <odelith/solve/fixed_stepping.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/non_negative.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/schedule.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <tuple>
#include <type_traits>

namespace odelith::detail {

/// What takes a method over a segment, and what finds the events on the way. A kind of equation
/// whose solution is not continuous specialises this.
template <class Equation>
struct DriverParts {
    /// If it is true, `Steps` has these besides:
    /// - `keep_every_step(options)`, as its limit then depends on the memory;
    /// - `end_a_step_at(t)`, for the next time at which the state is wanted;
    /// - `check_state(problem, t, x)`, for a state that an action or a host has set;
    /// - `event_interpolant(f, step)`, for an event that ends the last step early.
    static constexpr bool state_jumps = false;

    /// If it is true, the method steps another variable, and the state follows from that and from
    /// `rhs`. `Steps` then has `derive_state(f, point, warnings)`, for the start of each segment.
    static constexpr bool derives_state = false;

    template <class P, class Method, class Stepping, class... Options>
    using Steps = std::conditional_t<std::same_as<Stepping, Step>, FixedStepping<P, Method>,
                                     AdaptiveStepping<P, Method, Stepping, Options...>>;

    template <class P, class... Options>
    using Events = EventDetector<P, Options...>;
};

template <class P, class Method, class Stepping, class... Options>
using SteppingOf =
    typename DriverParts<EquationOf<P>>::template Steps<P, Method, Stepping, Options...>;

/// Whether dense matrices for this problem are within the limit.
template <class Method, class P>
constexpr Failure check_matrices(const P& problem, const Limits& limits) {
    constexpr std::size_t least = HasMassMatrix<typename P::Model> ? 1 : 0;
    return check_matrix_size(std::max(rows_per_compartment<Method>(), least) *
                                 jacobian_rows(problem.model, scalar_count(problem.initial)),
                             limits.matrix_rows);
}

/// Checks all the input of a run, but takes no step.
template <class Method, class P, class Stepping, class... Options>
constexpr Failure check_run(const P& problem, const Stepping& stepping,
                            const std::tuple<Options...>& options) {
    if (Failure failure = check_problem(problem)) {
        return failure;
    }
    if constexpr (is_erased<typename P::Model>) {
        if (Failure failure = problem.model.check_no_mass("this run")) {
            return failure;
        }
    }
    if constexpr (!IsReduced<P>) { // the stepping of such a kind asks the method itself
        if (Failure failure = Requirements<Method>::check(problem)) {
            return failure;
        }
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

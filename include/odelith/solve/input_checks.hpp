#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>

#include <cstddef>

namespace odelith::detail {

/// `rule` is a message whose placeholders take the field's name and its value.
template <Fields S, class Valid>
constexpr Failure check_fields(const S& fields, Valid valid, const char* rule) {
    const Flat<S> flat = flatten(fields);
    for (std::size_t i = 0; i != flat.size(); ++i) {
        if (!valid(flat[i])) {
            return fail(ErrorCode::invalid_input, rule, field_name(fields, i), to_double(flat[i]));
        }
    }
    return {};
}

template <Fields S>
constexpr Failure check_finite(const S& fields, const char* rule) {
    return check_fields(fields, [](const auto& value) { return is_finite(value); }, rule);
}

template <Fields S>
constexpr Failure check_parameters(const S& parameters) {
    return check_finite(parameters, "the parameter {} is {}, but it must be finite");
}

template <Real T>
constexpr Failure check_span(const Span<T>& span) {
    if (!is_finite(span.start) || !is_finite(span.end) || !is_finite(T(span.end - span.start))) {
        return fail(ErrorCode::invalid_input,
                    "the span runs from {} to {}, but its start, end and length must be finite",
                    to_double(span.start), to_double(span.end));
    }
    return {};
}

/// What a kind of problem adds to the common input. A new kind overloads this.
template <class P>
constexpr Failure check_equation(const EquationKind& /*kind*/, const P& /*problem*/) {
    return {};
}

template <class M, class T>
constexpr Failure check_equation(const CaputoEquation& /*kind*/,
                                 const CaputoProblem<M, T>& problem) {
    if (problem.span.end < problem.span.start) {
        return fail(ErrorCode::invalid_input,
                    "the span runs backward, from {} to {}, but a Caputo problem remembers its "
                    "past and can only run forward",
                    to_double(problem.span.start), to_double(problem.span.end));
    }
    if (Failure failure = check_sizes(problem.orders, problem.initial, "the orders")) {
        return failure;
    }
    if (Failure failure = check_fields(
            problem.orders, [](const T& order) { return order > 0 && order < 2; },
            "the order of {} is {}, but it must lie in (0, 2)")) {
        return failure;
    }
    if (!problem.initial_derivative) {
        return check_fields(
                   problem.orders, [](const T& order) { return order <= 1; },
                   "the order of {} is {}, and above 1 an initial derivative is needed too")
            .with_remedy({"initial_derivative", "Write caputo(problem, order, derivative)"});
    }
    if (Failure failure =
            check_sizes(*problem.initial_derivative, problem.initial, "the initial derivative")) {
        return failure;
    }
    const auto orders = flatten(problem.orders);
    std::size_t i = 0;
    return check_fields(
        *problem.initial_derivative,
        [&](const T& value) { return orders[i++] > 1 ? is_finite(value) : value == 0; },
        "the initial derivative of {} is {}, but it must be finite, and 0 unless the order is "
        "above 1");
}

template <AnyProblem P>
constexpr Failure check_problem(const P& problem) {
    if (scalar_count(problem.initial) == 0) {
        return fail(ErrorCode::invalid_input,
                    "the initial state has no compartment: give its vectors their sizes");
    }
    if (Failure failure =
            check_finite(problem.initial, "the initial value of {} is {}, but it must be finite")) {
        return failure;
    }
    if (Failure failure = check_parameters(problem.parameters)) {
        return failure;
    }
    if (Failure failure = check_span(problem.span)) {
        return failure;
    }
    if constexpr (DefinedByFlows<typename P::Model, typename P::Scalar>) {
        if (Failure failure = check_compartments(problem.model, problem.span.start, problem.initial,
                                                 problem.parameters)) {
            return failure;
        }
    }
    return check_equation(EquationOf<P>{}, problem);
}

/// Pulls in a time that only rounding has put outside the span, as in 3 * 0.1 > 0.3.
template <Real T>
constexpr T snap_to(const Span<T>& span, const T& t) {
    const T rounding = 2 * max(epsilon<T>(), epsilon<double>()) * time_scale(span);
    if (contains(span, t)) {
        return t;
    }
    if (magnitude(T(t - span.end)) <= rounding) {
        return span.end;
    }
    return magnitude(T(t - span.start)) <= rounding ? span.start : t;
}

template <Real T>
constexpr Failure check_inside(const Span<T>& span, const T& t, const char* what) {
    if (!contains(span, t)) {
        return fail(ErrorCode::invalid_time, "{} {} is outside the span from {} to {}", what,
                    to_double(t), to_double(span.start), to_double(span.end));
    }
    return {};
}

template <class HeldTimes, Real T>
constexpr Failure check_output_times(const HeldTimes& times, const Span<T>& span) {
    T previous = span.start;
    for (std::size_t i = 0; i < times.size(); ++i) {
        const T t = snap_to(span, times.template get<T>(i));
        if (Failure failure = check_inside(span, t, "the output time")) {
            return failure;
        }
        if (precedes(span, t, previous)) {
            return fail(ErrorCode::invalid_time,
                        "the output time {} follows {}; list the times in the order in which the "
                        "run meets them",
                        to_double(t), to_double(previous));
        }
        previous = t;
    }
    return {};
}

constexpr Failure check_matrix_size(std::size_t rows, std::size_t limit) {
    if (rows > limit) {
        return fail(ErrorCode::limit_reached,
                    "for this model the implicit method needs dense matrices of {} rows, which "
                    "take {:.2g} GB each, and the limit is {} rows",
                    rows, 8e-9 * static_cast<double>(rows) * static_cast<double>(rows), limit)
            .with_remedy(
                {"Limits::matrix_rows", "Take an explicit method, or raise Limits::matrix_rows"});
    }
    return {};
}

constexpr Failure check_sample_count(std::size_t count, std::size_t limit) {
    if (count > limit) {
        return fail(ErrorCode::limit_reached,
                    "the solution needs {} samples or more, above the limit of {}", count, limit)
            .with_remedy({"Limits::samples",
                          "Keep fewer with at(times) or final_state, or raise Limits::samples"});
    }
    return {};
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/solve/input_checks.hpp>

#include <concepts>
#include <limits>

namespace odelith {

/// A `Tolerance` whose absolute part differs between compartments.
template <Fields State>
struct CompartmentTolerance {
    double relative = 0;
    State absolute{};
};

/// Steps are chosen so that each adds an error of at most `absolute + relative * |x|`.
/// While `absolute` has its default value, `Automatic` lowers it for small compartments.
struct Tolerance {
    double relative = 1e-8;
    double absolute = 1e-12;

    template <Fields State>
    [[nodiscard]] constexpr CompartmentTolerance<State>
    per_compartment(const State& absolutes) const {
        return {.relative = relative, .absolute = absolutes};
    }
};

namespace detail {

template <class>
inline constexpr bool is_tolerance = false;
template <>
inline constexpr bool is_tolerance<Tolerance> = true;
template <class State>
inline constexpr bool is_tolerance<CompartmentTolerance<State>> = true;

template <class Stepping, class P>
concept ToleranceFor = std::same_as<Stepping, Tolerance> ||
                       std::same_as<Stepping, CompartmentTolerance<typename P::State>> ||
                       std::same_as<Stepping, CompartmentTolerance<StateOf<typename P::Model>>>;

template <Real T>
constexpr Tolerance default_tolerance() {
    return std::same_as<T, float> ? Tolerance{.relative = 1e-5, .absolute = 1e-9} : Tolerance{};
}

/// Whether `absolute` is left to the solver: it has a default value, or is 0, which no step can
/// meet in an empty compartment.
template <Real T, class Stepping>
constexpr bool leaves_absolute_open([[maybe_unused]] const Stepping& tolerance) {
    if constexpr (std::same_as<Stepping, Tolerance>) {
        return tolerance.relative > 0 &&
               (tolerance.absolute == Tolerance{}.absolute || tolerance.absolute == 0 ||
                tolerance.absolute == default_tolerance<T>().absolute);
    } else {
        return false;
    }
}

template <class State, class Stepping>
Flat<State> absolute_tolerances(const Stepping& tolerance, [[maybe_unused]] const State& like) {
    if constexpr (std::same_as<Stepping, Tolerance>) {
        return Flat<State>::constant(scalar_count(like),
                                     static_cast<ScalarOf<State>>(tolerance.absolute));
    } else {
        const auto given = flatten(tolerance.absolute);
        // Sizes that differ are refused, but only after the solver has been made.
        return Flat<State>::generate(scalar_count(like), [&](std::size_t i) {
            return static_cast<ScalarOf<State>>(i < given.size() ? given[i] : 1);
        });
    }
}

/// `resolution` is that of the method's coefficients.
template <class State, class Stepping>
Failure check_tolerance(const Stepping& tolerance, const State& like, long double resolution) {
    using T = ScalarOf<State>;
    const double relative = tolerance.relative;
    if (!(relative >= 0 && relative < 1)) {
        return fail(ErrorCode::invalid_input,
                    "the relative tolerance is {}, but it must lie in [0, 1)", relative);
    }
    const double finest = max(2 * to_double(epsilon<T>()), to_double(resolution));
    if (relative > 0 && relative < finest) {
        return fail(ErrorCode::invalid_input,
                    "the relative tolerance is {}, but {} allow nothing below {:.2g}", relative,
                    to_double(resolution) > 2 * to_double(epsilon<T>())
                        ? "this method's coefficients"
                        : "this scalar type's digits",
                    finest)
            .with_remedy({"Tolerance::relative", "Set .relative higher"});
    }
    if constexpr (!std::same_as<Stepping, Tolerance>) {
        if (Failure failure = check_sizes(tolerance.absolute, like, "the absolute tolerance")) {
            return failure;
        }
    }
    return check_fields(
        unflatten(absolute_tolerances(tolerance, like), like),
        [&](const T& value) {
            return is_finite(value) && (value > 0 || (value == 0 && relative > 0));
        },
        "the absolute tolerance of {} is {}, but it must be finite and not negative, and above 0 "
        "unless the relative one is");
}

template <class State, class Stepping, class T = ScalarOf<State>>
ErrorScale<T, field_count<State>> error_scale(const Stepping& tolerance, const State& like) {
    ErrorScale<T, field_count<State>> scale{
        .relative = max(static_cast<T>(tolerance.relative), 2 * epsilon<T>()),
        .absolute = absolute_tolerances(tolerance, like)};
    for (T& absolute : scale.absolute) {
        absolute = max(absolute, max(std::numeric_limits<T>::min(),
                                     static_cast<T>(std::numeric_limits<double>::min())));
    }
    return scale;
}

} // namespace detail
} // namespace odelith

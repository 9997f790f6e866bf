#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/rough_powers.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/solve/options.hpp>

#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <utility>

namespace odelith {

/// Chooses the next step. After each trial, `factor(error, order)` gets its error in tolerances,
/// which falls with that power of the step, and returns by how much to multiply the step. The trial
/// was rejected if the error is above 1; it may be infinite, but is never NaN.
template <class Control>
concept StepControl = std::copyable<Control> && requires(Control control) {
    { control.factor(1.0, 1) } -> std::convertible_to<double>;
};

struct PiControl;

namespace detail {

constexpr double next_factor(PiControl& control, double squared_error, int order);

} // namespace detail

/// The default control. It also weighs the trend of the error, which keeps steps from swinging
/// where stability limits them. With `proportional` at 0 and `integral` at 1 it is the textbook
/// rule.
struct PiControl {
    double integral = 0.65;
    double proportional = 0.2;
    double safety = 0.9;
    double least_factor = 0.2;
    double greatest_factor = 10;

    // What it remembers from step to step.
    double last_log_error = 0;
    bool after_rejection = false;

    constexpr double factor(double error, int order) {
        return detail::next_factor(*this, error * error, order);
    }
};

namespace detail {

/// Gustafsson's PI rule, for a `double` or for lanes. An accepted step updates `last_log_error`.
template <class E>
constexpr E pi_factor(const PiControl& gains, const E& squared_error, int order, E& last_log_error,
                      const E& greatest_factor) {
    const auto accepted = squared_error <= 1;
    const double root = 1.0 / order;
    // The bounds suit lanes of `float`.
    const E log_square =
        rough_log2(E(odelith::where(squared_error < 1e36, squared_error, 1e36) + 1e-36));
    const E trend = (gains.proportional * root) * last_log_error;
    const E exponent = odelith::where(
        accepted, trend - (((gains.integral + gains.proportional) * root / 2) * log_square),
        (-root / 2) * log_square);
    last_log_error = odelith::where(
        accepted, odelith::where(log_square > -26, 0.5 * log_square, -13), last_log_error);
    const E wanted = gains.safety * rough_exp2(exponent);
    const E factor = odelith::where(wanted > gains.least_factor, wanted, gains.least_factor);
    return odelith::where(factor < greatest_factor, factor, greatest_factor);
}

constexpr double next_factor(PiControl& control, double squared_error, int order) {
    const bool after_rejection = std::exchange(control.after_rejection, !(squared_error <= 1));
    return pi_factor(control, squared_error, order, control.last_log_error,
                     after_rejection ? 1 : control.greatest_factor);
}

template <StepControl Control>
double next_factor(Control& control, double squared_error, int order) {
    return static_cast<double>(control.factor(std::sqrt(squared_error), order));
}

template <StepControl Control>
struct ControlOption {
    static constexpr OptionKind kind = OptionKind::step_control;

    Control control;
};

} // namespace detail

template <StepControl Control>
constexpr detail::ControlOption<Control> step_control(const Control& control) {
    return {control};
}

/// Lengths for the steps of an adaptive method. Only a step that ends at a stop may be shorter
/// than `minimum`; a run that needs one fails.
struct StepBounds {
    static constexpr detail::OptionKind kind = detail::OptionKind::step_bounds;

    std::optional<double> first = std::nullopt; ///< Unset, it is estimated.
    double minimum = 0;
    double maximum = std::numeric_limits<double>::infinity();
};

namespace detail {

/// The shortest step that is allowed at the time `t`, and that time can resolve there.
template <class T>
T shortest_step(const T& t, const StepBounds& bounds) {
    using R = RealOf<T>;
    constexpr double tiny = std::same_as<R, float> ? 1e-30 : 1e-200;
    const T resolvable = (4 * epsilon<R>() * odelith::abs(t)) + static_cast<R>(tiny);
    const auto allowed = static_cast<R>(bounds.minimum);
    return odelith::where(resolvable > allowed, resolvable, allowed);
}

template <Real T>
T longest_step(const Span<T>& segment, const StepBounds& bounds) {
    return static_cast<T>(
        min(bounds.maximum, to_double(magnitude(T(segment.end - segment.start))) * 2));
}

constexpr Failure check_bounds(const StepBounds& bounds) {
    if (!(bounds.minimum >= 0 && is_finite(bounds.minimum) && bounds.maximum > 0 &&
          bounds.maximum >= bounds.minimum)) {
        return fail(
            ErrorCode::invalid_input,
            "the minimum step is {} and the maximum {}, but they must be lengths in that order",
            bounds.minimum, bounds.maximum);
    }
    if (bounds.first && !(*bounds.first > 0 && is_finite(*bounds.first))) {
        return fail(ErrorCode::invalid_input,
                    "the first step is {}, but it must be finite and above 0", *bounds.first);
    }
    return {};
}

} // namespace detail
} // namespace odelith

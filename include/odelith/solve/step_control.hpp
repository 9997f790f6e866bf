#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/solve/options.hpp>

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

namespace odelith {
namespace detail {

// A step's length needs no more than two digits, while the next step has to wait for it:
// `std::pow` would take as long as a whole step of a small model.

/// For x above 0.
constexpr double rough_log2(double x) {
    const auto bits = std::bit_cast<std::int64_t>(x);
    return (static_cast<double>(bits) * 0x1p-52) - (1023 - 0.043);
}

/// For |x| below 1000.
constexpr double rough_exp2(double x) {
    return std::bit_cast<double>(
        static_cast<std::int64_t>((x * 0x1p52) + ((1023 - 0.043) * 0x1p52)));
}

} // namespace detail

/// Chooses the next step. After each trial, `factor(error, order)` gets its error in tolerances,
/// which falls with that power of the step, and returns by how much to multiply the step. The trial
/// was rejected if the error is above 1; it may be infinite, but is never NaN.
template <class Control>
concept StepControl = std::copyable<Control> && requires(Control control) {
    { control.factor(1.0, 1) } -> std::convertible_to<double>;
};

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
        const double log_error = detail::rough_log2(error + 1e-30);
        const double root = 1.0 / order;
        if (error > 1) [[unlikely]] {
            after_rejection = true;
            return std::max(least_factor, safety * detail::rough_exp2(-root * log_error));
        }
        const double trend =
            proportional * root * std::exchange(last_log_error, std::max(log_error, -13.0));
        const double wanted =
            safety * detail::rough_exp2(trend - ((integral + proportional) * root * log_error));
        return std::min(std::max(wanted, least_factor),
                        std::exchange(after_rejection, false) ? 1 : greatest_factor);
    }
};

namespace detail {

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

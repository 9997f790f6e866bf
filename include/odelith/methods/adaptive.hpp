#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/one_step.hpp>

#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>

// An adaptive stepper is a method that estimates its own error. It has
// - `restart(f, point)`, called before the first step and after the problem has changed;
// - `slope()`, at the point that it will step from;
// - `attempt(f, from, h, scale)`, which returns a `Trial`;
// - `accept(f, to)`, for the last trial, and then `interpolant(f, from)` if that is wanted;
// - `error_order()`, the power of h by which its estimate falls.
// It may have `propose(f, from, h, scale)`, the factor on h that will pass, which then replaces the
// step control; and `resume(slope)`, by which a sweep sets the slope of single lanes.
// With `euler_step(f, from, h)` it takes the very short steps across a jump itself.
// One that `KeepsHistory` is restarted as seldom as can be, so `accept` may get an end that was cut
// off at 0. It has `factor(squared_error)`, which replaces the default step control, and
// `refresh_slope(f, at)`, without which its slope need not be exact.
namespace odelith::detail {

/// The type of an error's size: a `double`, or one for each of a scalar's lanes.
template <class T>
using ErrorSize = std::conditional_t<Real<T>, double, T>;

/// Measures errors in tolerances.
template <class T, std::size_t N>
struct ErrorScale {
    T relative{};
    Vector<T, N> absolute{}; ///< Above 0.

    /// One over the error allowed in each compartment, for a step between these states.
    [[nodiscard]] constexpr Vector<T, N> weights(const Vector<T, N>& from,
                                                 const Vector<T, N>& to) const {
        return Vector<T, N>::generate(
            from.size(), [&](std::size_t i) -> T { return weight(i, from[i], to[i]); });
    }

    [[nodiscard]] constexpr T weight(std::size_t i, const T& from, const T& to) const {
        const T a = odelith::abs(from);
        const T b = odelith::abs(to);
        return 1 / (absolute[i] + (relative * odelith::where(a > b, a, b)));
    }
};

/// Not divided by N, so that each compartment is held to its own tolerance however many there are.
template <class T, std::size_t N>
ErrorSize<T> squared_size(const Vector<T, N>& error, const Vector<T, N>& weights) {
    if constexpr (LongVector<T, N>) {
        const auto square = [&](std::size_t i) {
            const auto scaled = static_cast<double>(error[i] * weights[i]);
            return scaled * scaled;
        };
        if constexpr (on_heap<T, N>) {
            return total<double>(error.size(), square);
        } else {
            return total(Vector<double, N>::generate(square));
        }
    }
    ErrorSize<T> sum = 0;
#pragma GCC unroll 16
    for (std::size_t i = 0, count = error.size(); i < count; ++i) {
        const auto scaled = static_cast<ErrorSize<T>>(T(error[i] * weights[i]));
        sum = i == 0 ? scaled * scaled : sum + (scaled * scaled);
    }
    return sum;
}

inline constexpr double infinite_error = std::numeric_limits<double>::infinity();

template <class T, std::size_t N>
struct Trial {
    Vector<T, N> x{};
    /// In tolerances; the step is good only if it is at most 1. The next step would have to wait
    /// for a root, and the controller needs none.
    ErrorSize<T> squared_error = infinite_error;
};

template <class Stepper, class F, class T = typename F::Scalar,
          std::size_t N = field_count<typename F::State>>
concept Proposes = requires(Stepper stepper, F f, Point<T, N> from, ErrorScale<T, N> scale) {
    stepper.propose(f, from, from.t, scale);
};

/// `hold_step(factor)` may turn the control's factor into 1, where a change would cost more than it
/// gains.
template <class Stepper>
concept HoldsSteps = requires(const Stepper stepper) { stepper.hold_step(1.0); };

template <class Stepper>
concept KeepsHistory = requires { requires Stepper::keeps_history; };

/// A trial that ends at `x`, unless that or its slope is not finite.
template <class T, std::size_t N>
Trial<T, N> finish_trial(const Vector<T, N>& x, const Vector<T, N>& slope,
                         ErrorSize<T> squared_error) {
    const Vector<T, N> both = x + slope;
    if constexpr (Real<T>) {
        if (!all_finite(both)) [[unlikely]] {
            return {.x = both};
        }
    } else {
        T zero_or_nan = 0;
        for (const T& value : both) {
            zero_or_nan *= value;
        }
        squared_error += zero_or_nan;
    }
    return {.x = x, .squared_error = squared_error};
}

} // namespace odelith::detail

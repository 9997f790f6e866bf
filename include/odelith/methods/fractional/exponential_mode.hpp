#pragma once

#include <odelith/core/math.hpp>

#include <array>
#include <cstddef>

// A mode is the past slope's integral against one exponential of the kernel. The histories lay
// their modes out in different ways for speed, and all advance them by these formulas.
namespace odelith::detail {

/// The integrals over x in [0, 1] of x^k exp(-z x), for k below `Count`. Their recurrence is stable
/// upward for large z, and downward for small.
template <std::size_t Count, Real T>
std::array<T, Count> exponential_moments(const T& z, const T& decay) {
    std::array<T, Count> moments{};
    if (z > 3) {
        const T inverse = 1 / z;
        moments[0] = (1 - decay) * inverse;
        for (std::size_t k = 1; k < Count; ++k) {
            moments[k] = ((static_cast<T>(k) * moments[k - 1]) - decay) * inverse;
        }
        return moments;
    }
    T term = decay / static_cast<T>(Count);
    for (std::size_t n = Count + 1; term > epsilon<T>() * moments[Count - 1]; ++n) {
        moments[Count - 1] += term;
        term *= z / static_cast<T>(n);
    }
    for (std::size_t k = Count - 1; k > 0; --k) {
        moments[k - 1] = ((z * moments[k]) + decay) / static_cast<T>(k);
    }
    return moments;
}

/// What an interval with a straight slope does to a mode, as seen one unit of time after it.
template <class T>
struct ModeUpdate {
    T loss{};  ///< 1 less the decay. The factor itself would round away a slow mode's decay.
    T level{}; ///< The gains for the slope at the start, and for its rise.
    T ramp{};
    T aged_level{}; ///< The same weighted by age, for orders above 1.
    T aged_ramp{};
};

template <Real T>
ModeUpdate<T> mode_update(const T& rate, const T& length) {
    const T z = rate * length;
    const auto [e0, e1, e2] = exponential_moments<3>(z, odelith::exp(-z));
    const T gain = length * odelith::exp(-rate);
    return {.loss = z * e0,
            .level = gain * e0,
            .ramp = gain * (e0 - e1),
            .aged_level = gain * (e0 + (length * e1)),
            .aged_ramp = gain * (e0 - e1 + (length * (e1 - e2)))};
}

template <class Mode, class Loss>
Mode renewed(const Mode& older, const Mode& fresh, const Loss& loss) {
    return older + (fresh - (loss * older));
}

} // namespace odelith::detail

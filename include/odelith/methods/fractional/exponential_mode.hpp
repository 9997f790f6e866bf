#pragma once

#include <odelith/core/math.hpp>

#include <array>
#include <cstddef>

// A mode is the past slope's integral against one exponential of the kernel. The histories lay
// their modes out in different ways for speed, and all advance them by these formulas.
namespace odelith::detail {

template <std::size_t Count, class Z>
std::array<Z, Count> moments_upward(const Z& z, const Z& decay) {
    std::array<Z, Count> moments{};
    const Z inverse = 1 / z;
    moments[0] = (1 - decay) * inverse;
#pragma GCC unroll 8
    for (std::size_t k = 1; k < Count; ++k) {
        moments[k] = ((static_cast<RealOf<Z>>(k) * moments[k - 1]) - decay) * inverse;
    }
    return moments;
}

/// The last moment comes from its series, with as many terms as the `largest` z needs.
template <std::size_t Count, class Z, Real T>
std::array<Z, Count> moments_downward(const Z& z, const Z& decay, const T& largest) {
    std::array<Z, Count> moments{};
    Z term = decay / static_cast<T>(Count);
    Z sum = term;
    T bound = 1;
    for (int n = Count + 1; bound > epsilon<T>(); ++n) {
        const T inverse = 1 / static_cast<T>(n);
        term *= z * inverse;
        bound *= largest * inverse;
        sum += term;
    }
    moments[Count - 1] = sum;
#pragma GCC unroll 8
    for (std::size_t k = Count - 1; k > 0; --k) {
        moments[k - 1] = ((z * moments[k]) + decay) * T(1 / static_cast<T>(k));
    }
    return moments;
}

/// The integrals over x in [0, 1] of x^k exp(-z x), for k below `Count`. Their recurrence is stable
/// upward for large z, and downward for small. `z` may be a pack, from `least` to `largest`.
template <std::size_t Count, class Z, Real T>
std::array<Z, Count> exponential_moments(const Z& z, const Z& decay, const T& least,
                                         const T& largest) {
    if (least > 3) {
        return moments_upward<Count>(z, decay);
    }
    if (largest <= 3) {
        return moments_downward<Count>(z, decay, largest);
    }
    const auto is_large = z > 3;
    const auto upward = moments_upward<Count>(odelith::where(is_large, z, 3), decay);
    auto moments = moments_downward<Count>(odelith::where(is_large, 3, z), decay, T(3));
    for (std::size_t k = 0; k < Count; ++k) {
        moments[k] = odelith::where(is_large, upward[k], moments[k]);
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
    const auto [e0, e1, e2] = exponential_moments<3>(z, odelith::exp(-z), z, z);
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

#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>

#include <cmath>
#include <cstddef>

namespace odelith::detail {

/// A length for the first step toward `end`, from the slope and its change over a short Euler
/// step, much as in Hairer, Norsett and Wanner's section II.4.
template <class F, class T, std::size_t N>
T first_step(F& f, const Point<T, N>& from, const Vector<T, N>& slope, const T& end,
             const ErrorScale<T, N>& scale, int error_order) {
    const T length = magnitude(T(end - from.t));
    const auto size = [&](const Vector<T, N>& v, const Vector<T, N>& weights) {
        return std::sqrt(squared_size(v, weights));
    };
    // A compartment that starts empty is judged by what it is about to hold.
    const T turnover = largest_magnitude(from.x) / largest_magnitude(slope);
    const T probe = turnover > 0 && is_finite(turnover) ? T(min(turnover, length) / 100)
                                                        : T(length / 1'000'000);
    const T signed_probe = direction(Span<T>{from.t, end}) * probe;
    const Vector<T, N> ahead = from.x + (signed_probe * slope);
    const Vector<T, N> weights = scale.weights(from.x, ahead);
    // In units of the probe, so that the result does not depend on the unit of time.
    const double change = size(probe * slope, weights);
    const double bend = size(probe * (f(T(from.t + signed_probe), ahead) - slope), weights);
    if (!is_finite(change + bend)) {
        return probe;
    }
    const double rate = max(0.01, min(bend / max(change, 1e-300), 1e30));
    const double multiple = std::pow(max(change, bend) / rate, -1.0 / error_order) / rate;
    return probe * static_cast<T>(min(multiple, 100));
}

} // namespace odelith::detail

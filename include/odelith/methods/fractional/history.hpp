#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/fractional/kernel.hpp>

#include <cstddef>
#include <span>

namespace odelith::detail {

/// A history policy's `Memory<T, N>` holds the past slopes. It counts time in full steps, is built
/// from the orders and the number of steps in the span, and has one function:
/// `extend(interval, ahead)` takes in the step just finished and returns the kernel's integrals
/// over the whole past, as seen `ahead` of that step's end.
struct HistoryPolicy {};

/// A past step, with the slopes at its two ends.
template <class T, std::size_t N>
struct Interval {
    T length{};
    Vector<T, N> left{};
    Vector<T, N> right{};
    bool continues = false; ///< The slope has no jump at its left end that a ramp must know of.
};

/// Adds the integrals over consecutive intervals, of which the last ended `gap` ago.
template <Real T, std::size_t N>
void add_intervals(LevelAndRamp<Vector<T, N>>& sums, const Kernels<T, N>& kernels,
                   std::span<const Interval<T, N>> intervals, T gap) {
    for (auto interval = intervals.rbegin(); interval != intervals.rend(); ++interval) {
        const auto weights = kernels.weights(gap, interval->length);
        for (std::size_t i = 0; i < kernels.size(); ++i) {
            sums.level[i] += weights.level[i] * interval->left[i];
            sums.ramp[i] += weights.ramp[i] * (interval->right[i] - interval->left[i]);
        }
        gap += interval->length;
    }
}

} // namespace odelith::detail

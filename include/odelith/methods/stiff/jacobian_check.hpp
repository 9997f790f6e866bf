#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>

#include <cstddef>
#include <cstdint>
#include <limits>

namespace odelith::detail {

/// A number in [1/2, 1) with no pattern in `i`, so that terms weighted by it do not cancel.
template <Real T>
T scattered(std::size_t i, std::uint32_t seed) {
    auto bits = (static_cast<std::uint32_t>(i) * 2654435761U) + (seed * 40503U);
    bits = (bits ^ (bits >> 15U)) * 2246822519U;
    return static_cast<T>(0.5 + (static_cast<double>(bits >> 8U) / (1U << 25U)));
}

/// Whether `image`, the derivative of f along `direction`, is what the Jacobian gives. Each row may
/// be off by a `share` of its terms and by `allowed(i)`. A `rounding` of f counts too.
template <class Matrix, class T, std::size_t N, class Allowed>
bool explains(const Matrix& jacobian, const Vector<T, N>& x, const Vector<T, N>& direction,
              Vector<T, N> image, const T& share, const T& rounding, Allowed allowed) {
    auto room = Vector<T, N>::generate(x.size(), allowed);
    const auto sizes = Vector<T, N>::generate(x.size(), [&](std::size_t j) -> T {
        return (share * odelith::abs(direction[j])) + (rounding * odelith::abs(x[j]));
    });
    jacobian.for_each_entry([&](std::size_t i, std::size_t j, const T& entry) {
        image[i] -= entry * direction[j];
        room[i] += odelith::abs(entry) * sizes[j];
    });
    const T underflow = std::numeric_limits<T>::min();
    return count_where(x.size(), [&](std::size_t i) {
               return !(odelith::abs(image[i]) <= room[i] + underflow);
           }) == 0;
}

} // namespace odelith::detail

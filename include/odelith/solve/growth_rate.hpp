#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith::detail {

/// The sizes of the diagonal of the linear map `image`, where `wanted` is above 0. Of many entries,
/// several far apart are moved at once, so that the cost stays linear.
template <class Image, class T, std::size_t N>
Vector<T, N> diagonal_sizes(const Image& image, const Vector<T, N>& wanted) {
    using X = Vector<T, N>;
    constexpr std::size_t groups = 61;
    X diagonal = X::zeros(wanted.size());
    for (std::size_t group = 0; group < std::min(groups, wanted.size()); ++group) {
        bool any = false;
        for (std::size_t i = group; i < wanted.size(); i += groups) {
            any = any || wanted[i] > 0;
        }
        if (!any) {
            continue;
        }
        const X change = image(X::generate(wanted.size(), [&](std::size_t i) -> T {
            return (N <= groups ? i : i % groups) == group && wanted[i] > 0 ? 1 : 0;
        }));
        for (std::size_t i = group; i < wanted.size(); i += groups) {
            diagonal[i] = wanted[i] > 0 ? magnitude(change[i]) : T(0);
        }
    }
    return diagonal;
}

/// Roughly the rate at which some small compartments multiply each other, where the rest of the
/// state is held. `sign` is that of time, and `perturbation` a change that is small for them.
///
/// `shape` is above 0 for those compartments and 0 elsewhere. It is improved toward the shape in
/// which they grow, by power iteration on their next-generation matrix. Unlike the Jacobian, that
/// matrix is not dominated by the fastest of them.
template <class F, class T, std::size_t N>
T growth_rate(F& f, const Point<T, N>& at, const T& sign, const T& perturbation,
              Vector<T, N>& shape) {
    using X = Vector<T, N>;
    const X slope = f(at.t, at.x);
    const auto image = [&](const X& v) -> X {
        return (f(at.t, at.x + (perturbation * v)) - slope) / T(sign * perturbation);
    };
    const X own_rates = diagonal_sizes(image, shape);
    T rate = 1;
    for (int iteration = 0; iteration < 32 && (rate > 0 || iteration < 2); ++iteration) {
        const X change = image(shape);
        T total = 0;
        rate = 0;
        for (std::size_t i = 0; i < slope.size(); ++i) {
            if (own_rates[i] > 0) {
                rate += change[i];
                total += shape[i];
                shape[i] = max(shape[i] + (change[i] / own_rates[i] / 2), shape[i] / 2);
            }
        }
        rate /= total;
        if (!is_finite(rate) || !all_finite(shape)) {
            return 0;
        }
        const T largest = largest_magnitude(shape);
        for (T& share : shape) {
            share = share > 0 ? max(share / largest, 1e-20) : T(0);
        }
    }
    return rate;
}

} // namespace odelith::detail

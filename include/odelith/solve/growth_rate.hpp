#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>

#include <cstddef>

namespace odelith::detail {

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
    X own_rates = X::zeros(slope.size());
    // Of many compartments, several far apart are moved at once, so that the cost stays linear.
    constexpr std::size_t groups = 61;
    for (std::size_t group = 0; group < groups && group < slope.size(); ++group) {
        X unit = X::zeros(slope.size());
        for (std::size_t i = group; i < slope.size(); i += groups) {
            unit[i] = shape[i] > 0 ? 1 : 0;
        }
        const X change = largest_magnitude(unit) > 0 ? image(unit) : unit;
        for (std::size_t i = group; i < slope.size(); i += groups) {
            own_rates[i] = unit[i] * magnitude(change[i]);
        }
    }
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

#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// About eight times the rounding error of each slope near a point, from fourth differences of f
/// along a short line, as in More and Wild's "Estimating computational noise" (2011). Each side of
/// the point is measured apart and the smaller result is kept, so that a jump of f does not count.
/// `seed` picks the line.
template <class F, class T, std::size_t N>
Vector<T, N> slope_noise(F& f, const Point<T, N>& at, const T& h, unsigned seed) {
    using X = Vector<T, N>;
    // Shifts with few digits would be added without rounding.
    const auto scatter = [seed](std::size_t i) -> T {
        return static_cast<T>(1024 + (((std::size_t{seed} * 389) + (i * 633)) % 1024)) / 2053;
    };
    // In 1 - exp(-x), only a shift of x that shows beside 1 changes the rounding.
    const T visible = epsilon<T>() * max(largest_magnitude(at.x), 1);
    const T least_share = odelith::sqrt(epsilon<T>()) / 16;
    const X shift = X::generate(at.x.size(), [&](std::size_t i) -> T {
        const T size = magnitude(at.x[i]);
        const T share = 16 * size > visible ? min(4096 * visible / size, 0.03) : T(0);
        return at.x[i] * scatter(i) * max(share, least_share);
    });
    const T delay = ((least_share * magnitude(h)) + (8 * epsilon<T>() * magnitude(at.t))) *
                    scatter(at.x.size());
    std::array<X, 2> differences{};
    set_zeros(differences, at.x.size());
    for (std::size_t side = 0; side < 2; ++side) {
        T place = 0;
        for (const int weight : {1, -4, 6, -4, 1}) {
            place += side == 0 ? 1 : -1;
            const T t = min(max(at.t + (place * delay), f.window().earliest), f.window().latest);
            differences[side] += static_cast<T>(weight) * f(t, at.x + (place * shift));
        }
    }
    return X::generate(at.x.size(), [&](std::size_t i) -> T {
        return min(magnitude(differences[0][i]), magnitude(differences[1][i]));
    });
}

/// The derivative of a compartment's slope by that compartment, roughly.
template <class F, class T, std::size_t N>
T own_rate(F& f, const Point<T, N>& at, const Vector<T, N>& slope, std::size_t i) {
    Vector<T, N> x = at.x;
    const T shift = odelith::sqrt(epsilon<T>()) * max(magnitude(x[i]), largest_magnitude(x) / 1000);
    x[i] += shift;
    return shift > 0 ? T((f(at.t, x)[i] - slope[i]) / shift) : T(0);
}

} // namespace odelith::detail

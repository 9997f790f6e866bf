#pragma once

#include <odelith/core/vector.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// The solution near a point: after the time s `unit`, it has moved by the sum of terms[k] s^(k+1).
/// With a unit about as long as the step, no term overflows or underflows, whatever the rates.
template <class T, std::size_t N, std::size_t Order>
struct PowerSeries {
    static constexpr bool same_for_every_step = false;

    struct Increment {
        Vector<T, N> change;
        Vector<T, N> rate; ///< In s.
    };

    T unit;
    std::array<Vector<T, N>, Order> terms;

    [[nodiscard]] constexpr Increment at(const T& s) const {
        Increment motion{.change = terms[Order - 1], .rate = terms[Order - 1]};
#pragma GCC unroll 4
        for (std::size_t k = Order - 1; k > 0; --k) {
            motion.change = terms[k - 1] + (s * motion.change);
            motion.rate = motion.change + (s * motion.rate);
        }
        return {.change = s * motion.change, .rate = motion.rate};
    }

    template <class F>
    constexpr Vector<T, N> operator()(F& /*f*/, const Point<T, N>& from, const Point<T, N>& /*to*/,
                                      const T& t) const {
        return from.x + at((t - from.t) / unit).change;
    }
};

} // namespace odelith::detail

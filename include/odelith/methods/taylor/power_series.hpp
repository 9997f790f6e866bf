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

    /// One compartment at a time: copies of whole vectors would stall on their way through memory.
    [[nodiscard]] constexpr Increment at(const T& s) const {
        Increment motion; // NOLINT(cppcoreguidelines-pro-type-member-init)
#pragma GCC unroll 1
        for (std::size_t i = 0; i < N; ++i) {
            T change = terms[Order - 1][i];
            T rate = change;
#pragma GCC unroll 24
            for (std::size_t k = Order - 1; k > 0; --k) {
                change = terms[k - 1][i] + (s * change);
                rate = change + (s * rate);
            }
            motion.change[i] = s * change;
            motion.rate[i] = rate;
        }
        return motion;
    }

    template <class F>
    constexpr Vector<T, N> operator()(F& /*f*/, const Point<T, N>& from, const Point<T, N>& /*to*/,
                                      const T& t) const {
        return from.x + at((t - from.t) / unit).change;
    }
};

} // namespace odelith::detail

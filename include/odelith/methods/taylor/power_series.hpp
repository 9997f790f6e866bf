#pragma once

#include <odelith/core/vector.hpp>

#include <array>
#include <concepts>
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
            if constexpr (std::floating_point<RealOf<T>> && Order >= 8) {
                // The next step waits for this, and four short chains end sooner than a long one.
                const T square = s * s;
                const T fourth = square * square;
                const Sum a = horner<0, 4>(i, fourth);
                const Sum b = horner<1, 4>(i, fourth);
                const Sum c = horner<2, 4>(i, fourth);
                const Sum d = horner<3, 4>(i, fourth);
                const T later = (c.value + (s * d.value));
                motion.change[i] = s * ((a.value + (s * b.value)) + (square * later));
                motion.rate[i] =
                    (4 * ((a.rate + (s * b.rate)) + (square * (c.rate + (s * d.rate))))) -
                    ((3 * a.value) + (s * ((2 * b.value) + (s * c.value))));
            } else {
                const Sum all = horner<0, 1>(i, s);
                motion.change[i] = s * all.value;
                motion.rate[i] = all.rate;
            }
        }
        return motion;
    }

    template <class F>
    constexpr Vector<T, N> operator()(F& /*f*/, const Point<T, N>& from, const Point<T, N>& /*to*/,
                                      const T& t) const {
        return from.x + at((t - from.t) / unit).change;
    }

  private:
    struct Sum {
        T value;
        T rate; ///< The derivative in u of u times the value.
    };

    /// The polynomial in u whose coefficients are every `Stride`-th term, from `First` on.
    template <std::size_t First, std::size_t Stride>
    [[nodiscard]] constexpr Sum horner(std::size_t i, const T& u) const {
        constexpr std::size_t degree = (Order - 1 - First) / Stride;
        T value = terms[First + (degree * Stride)][i];
        T rate = value;
#pragma GCC unroll 24
        for (std::size_t k = degree; k > 0; --k) {
            value = terms[First + ((k - 1) * Stride)][i] + (u * value);
            rate = value + (u * rate);
        }
        return {value, rate};
    }
};

} // namespace odelith::detail

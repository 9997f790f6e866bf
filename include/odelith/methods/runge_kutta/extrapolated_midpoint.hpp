#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/traits.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith {

/// Gragg's midpoint rule with 2, 4, ..., Order substeps, extrapolated to zero substep length.
/// It reaches any even order with exact coefficients, so it can start any multistep method.
template <int Order>
struct ExtrapolatedMidpoint {
    static_assert(Order >= 2 && Order % 2 == 0,
                  "odelith: ExtrapolatedMidpoint takes an even order of 2 or more");

    static constexpr int order = Order;

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        constexpr auto levels = static_cast<std::size_t>(Order / 2);
        const Vector<T, N> slope = f(t, x);
        // Increments, not states: the extrapolation then amplifies less rounding error.
        std::array<Vector<T, N>, levels> increment{};
        for (std::size_t level = 0; level < levels; ++level) {
            const std::size_t substeps = 2 * (level + 1);
            const T substep = h / static_cast<T>(substeps);
            auto before = Vector<T, N>::constant(x.size(), T(0));
            Vector<T, N> current = substep * slope;
            for (std::size_t s = 1; s < substeps; ++s) {
                const T time = t + (static_cast<T>(s) * substep);
                before = std::exchange(current, before + (T(2 * substep) * f(time, x + current)));
            }
            increment[level] = current;
            // Neville's scheme in the square of the substep.
            for (std::size_t j = level; j > 0; --j) {
                const T gain =
                    static_cast<T>(j * j) / static_cast<T>(((level + 1) * (level + 1)) - (j * j));
                increment[j - 1] = increment[j] + (gain * (increment[j] - increment[j - 1]));
            }
        }
        return x + increment[0];
    }
};

namespace detail {

template <int Order>
inline constexpr bool steps_on_lanes<ExtrapolatedMidpoint<Order>> = true;
template <int Order>
inline constexpr bool steps_any_system<ExtrapolatedMidpoint<Order>> = true;

} // namespace detail
} // namespace odelith

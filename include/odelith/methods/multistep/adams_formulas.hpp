#pragma once

#include <odelith/core/rational.hpp>
#include <odelith/methods/multistep/formula.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace odelith {
namespace detail {

/// The integral over [0, 1] of the polynomial that is 1 at `newest - j` and 0 at the other
/// times `newest`, `newest - 1`, ..., of which there are `Count`.
template <std::size_t Count>
constexpr Rational adams_weight(std::int64_t newest, std::size_t j) {
    std::array<Rational, Count> polynomial{1};
    for (std::size_t m = 0; m < Count; ++m) {
        if (m == j) {
            continue;
        }
        const Rational root = newest - static_cast<std::int64_t>(m);
        const Rational distance = static_cast<std::int64_t>(m) - static_cast<std::int64_t>(j);
        for (std::size_t i = Count; i-- > 0;) {
            polynomial[i] = ((i > 0 ? polynomial[i - 1] : 0) - (root * polynomial[i])) / distance;
        }
    }
    Rational integral;
    for (std::size_t i = 0; i < Count; ++i) {
        integral = integral + (polynomial[i] / static_cast<std::int64_t>(i + 1));
    }
    return integral;
}

template <std::size_t Order, bool Implicit>
constexpr auto adams_formula() {
    static_assert(Order >= 1 && Order <= 8, "odelith: Adams formulas have orders 1 to 8");
    constexpr std::size_t ahead = Implicit ? 1 : 0;
    constexpr std::size_t past = Order - ahead;
    MultistepFormula<(past > 0 ? past : 1)> formula{.states = {1},
                                                    .order = static_cast<int>(Order)};
    for (std::size_t j = 0; j != past; ++j) {
        formula.slopes[j] = adams_weight<Order>(ahead, j + ahead);
    }
    if constexpr (Implicit) {
        formula.next_slope = adams_weight<Order>(ahead, 0);
    }
    return formula;
}

} // namespace detail

/// The explicit Adams formula of that order, which is also its number of steps.
template <std::size_t Order>
inline constexpr auto adams_bashforth = detail::adams_formula<Order, false>();

/// The implicit Adams formula of that order.
template <std::size_t Order>
inline constexpr auto adams_moulton = detail::adams_formula<Order, true>();

} // namespace odelith

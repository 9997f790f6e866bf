#pragma once

#include <odelith/core/rational.hpp>
#include <odelith/methods/multistep/formula.hpp>
#include <odelith/methods/multistep/linear_multistep.hpp>

#include <cstddef>
#include <cstdint>

namespace odelith {
namespace detail {

/// The sum over j of the j-th backward difference of x[n+1], divided by j, is h f[n+1].
template <std::size_t Order>
constexpr MultistepFormula<Order> bdf_formula() {
    static_assert(Order >= 1 && Order <= 5, "odelith: BDF has orders 1 to 5");
    constexpr auto order = static_cast<std::int64_t>(Order);
    Rational leading;
    for (std::int64_t j = 1; j <= order; ++j) {
        leading = leading + Rational(1, j);
    }
    MultistepFormula<Order> formula{.next_slope = 1 / leading, .order = static_cast<int>(Order)};
    Rational signed_binomial = -1;
    for (std::int64_t j = 1; j <= order; ++j) {
        signed_binomial = signed_binomial * Rational(j - order - 1, j);
        formula.states[static_cast<std::size_t>(j - 1)] = signed_binomial / (j * leading);
    }
    return formula;
}

} // namespace detail

/// The backward differentiation formula of that order.
template <std::size_t Order>
inline constexpr auto bdf = detail::bdf_formula<Order>();

template <std::size_t Order, class Starter = DefaultStarter, class Jacobian = ExactJacobian>
using Bdf = LinearMultistep<bdf<Order>, Starter, Jacobian>;

} // namespace odelith

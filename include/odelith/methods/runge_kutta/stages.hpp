#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// k_i = f(t + c_i h, x + h sum_j a_ij k_j)
template <const auto& Tab, std::size_t I, class F, class T, std::size_t N, std::size_t Size>
constexpr Vector<T, N> stage(F& f, const T& t, const Vector<T, N>& x, const T& h,
                             const std::array<Vector<T, N>, Size>& k) {
    return f(T(t + (h * weight<nodes<Tab>, I, T>())), add_weighted<stage_weights<Tab, I>>(x, h, k));
}

/// The number of stages up to the last one that the row gives any weight, and at least 1.
template <const auto& Row>
inline constexpr std::size_t stages_used =
    NonZero<Row>::count == 0 ? 1 : NonZero<Row>::index[NonZero<Row>::count - 1] + 1;

} // namespace odelith::detail

#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/coefficient.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <tuple>
#include <utility>

namespace odelith::detail {

template <const auto& Row, std::size_t J, Real R>
const R& cached_weight() {
    static const R value = Row[J].template as<R>();
    return value;
}

/// Entry J of a constant row of coefficients, in the precision of the scalar `T`.
template <const auto& Row, std::size_t J, class T>
constexpr RealOf<T> weight() {
    if constexpr (std::floating_point<RealOf<T>>) {
        constexpr auto value = Row[J].template as<RealOf<T>>();
        return value;
    } else {
        return cached_weight<Row, J, RealOf<T>>();
    }
}

/// A row of a table as an object of its own, which a template can refer to.
template <const auto& Table, std::size_t I>
inline constexpr auto row_of = Table[I];

template <const auto& Row>
struct NonZero {
    static constexpr std::size_t count = [] {
        std::size_t found = 0;
        for (const auto& entry : Row) {
            found += entry.is_zero() ? 0U : 1U;
        }
        return found;
    }();

    static constexpr std::array<std::size_t, count> index = [] {
        std::array<std::size_t, count> found{};
        for (std::size_t j = 0, next = 0; next != count; ++j) {
            if (!Row[j].is_zero()) {
                found[next++] = j;
            }
        }
        return found;
    }();
};

/// The i-th entry of h times the sum of the first non-zero terms, as a function of i. So a long
/// vector takes one pass, however many terms there are.
template <const auto& Row, class T, std::size_t N, std::size_t Size, std::size_t... M>
constexpr auto sum_terms(const T& h, const std::array<Vector<T, N>, Size>& terms,
                         std::index_sequence<M...>) {
    using Used = NonZero<Row>;
    if constexpr (requires { T::register_count; }) {
        // Lanes have no latency to hide, and each has its own h: the fewest operations win.
        return [&](std::size_t i) -> T {
            return h *
                   (... + (weight<Row, Used::index[M], T>() * std::get<Used::index[M]>(terms)[i]));
        };
    } else {
        const std::array<T, sizeof...(M)> scaled{T(h * weight<Row, Used::index[M], T>())...};
        return [&terms, scaled](std::size_t i) -> T {
            return (... + T(scaled[M] * std::get<Used::index[M]>(terms)[i]));
        };
    }
}

/// h * sum of Row[j] * terms[j], unrolled and without the zero entries.
template <const auto& Row, class T, std::size_t N, std::size_t Size>
constexpr Vector<T, N> weighted_sum(const T& h, const std::array<Vector<T, N>, Size>& terms) {
    if constexpr (NonZero<Row>::count == 0) {
        return Vector<T, N>::constant(terms[0].size(), T(0));
    } else {
        return Vector<T, N>::generate(
            terms[NonZero<Row>::index[0]].size(),
            sum_terms<Row>(h, terms, std::make_index_sequence<NonZero<Row>::count>{}));
    }
}

/// base + h * Row[J] * term.
template <const auto& Row, std::size_t J, class T, std::size_t N>
constexpr Vector<T, N> add_term(const Vector<T, N>& base, [[maybe_unused]] const T& h,
                                [[maybe_unused]] const Vector<T, N>& term) {
    if constexpr (Row[J].is_zero()) {
        return base;
    } else {
        const T scaled = h * weight<Row, J, T>();
        return Vector<T, N>::generate(
            base.size(), [&](std::size_t i) -> T { return base[i] + (scaled * term[i]); });
    }
}

/// base + weighted_sum. The last term is the slope that was computed last, so it is added last:
/// then only one multiply-add has to wait for it.
template <const auto& Row, class T, std::size_t N, std::size_t Size>
constexpr Vector<T, N> add_weighted(const Vector<T, N>& base, const T& h,
                                    const std::array<Vector<T, N>, Size>& terms) {
    constexpr std::size_t count = NonZero<Row>::count;
    if constexpr (count == 0) {
        return base;
    } else {
        constexpr std::size_t last = NonZero<Row>::index[count - 1];
        if constexpr (count == 1) {
            return add_term<Row, last>(base, h, terms[last]);
        } else if constexpr (requires { T::register_count; }) {
            const auto sum = sum_terms<Row>(h, terms, std::make_index_sequence<count>{});
            return Vector<T, N>::generate(base.size(),
                                          [&](std::size_t i) -> T { return base[i] + sum(i); });
        } else {
            const auto older = sum_terms<Row>(h, terms, std::make_index_sequence<count - 1>{});
            const T scaled = h * weight<Row, last, T>();
            return Vector<T, N>::generate(base.size(), [&](std::size_t i) -> T {
                return T(base[i] + older(i)) + (scaled * terms[last][i]);
            });
        }
    }
}

} // namespace odelith::detail

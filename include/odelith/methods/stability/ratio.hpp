#pragma once

#include <odelith/methods/extrapolation/richardson.hpp>
#include <odelith/methods/runge_kutta/extrapolated_midpoint.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/stability/inexact.hpp>
#include <odelith/methods/stiff/backward_euler.hpp>
#include <odelith/methods/stiff/radau.hpp>
#include <odelith/methods/stiff/rosenbrock_tableau.hpp>
#include <odelith/methods/taylor/taylor.hpp>

#include <array>
#include <cstddef>

// The stability function of each family of one-step methods, as a ratio of polynomials. See Hairer
// and Wanner, "Solving Ordinary Differential Equations II", sections IV.2, IV.3 and IV.7.
namespace odelith::detail::stability {

template <std::size_t N>
struct Ratio {
    Terms<N> numerator{{Inexact{1}}};
    Terms<N> denominator{{Inexact{1}}};
};

/// The stages that the result depends on. The others would add poles that cancel.
template <std::size_t S, class Weights, class Needs>
constexpr std::array<bool, S> needed_stages(const Weights& b, Needs needs) {
    std::array<bool, S> needed{};
    for (bool grew = true; grew;) {
        grew = false;
        for (std::size_t j = S; j-- > 0;) {
            bool wanted = !b[j].is_zero();
            for (std::size_t i = 0; i < S && !wanted; ++i) {
                wanted = needed[i] && needs(i, j);
            }
            grew = grew || wanted != needed[j];
            needed[j] = wanted;
        }
    }
    return needed;
}

/// 1 + sum_i b_i k_i, where k_i = z + sum_j (c_ij + z a_ij) k_j over j <= i, and c_ii = 0.
/// `entry(i, j)` gives c_ij and a_ij.
template <std::size_t S, class Weight, class Entry>
constexpr Ratio<S + 1> triangular_ratio(const std::array<bool, S>& needed, Weight b, Entry entry) {
    Ratio<S + 1> ratio;
    std::array<Terms<S + 1>, S> k{}; // each times the denominator so far
    for (std::size_t i = 0; i < S; ++i) {
        if (!needed[i]) {
            continue;
        }
        k[i].add({1}, ratio.denominator, 1);
        for (std::size_t j = 0; j < i; ++j) {
            const Terms<2> link = entry(i, j);
            k[i].add(link.of[0], k[j]);
            k[i].add(link.of[1], k[j], 1);
        }
        const Inexact diagonal = entry(i, i).of[1];
        const auto widen = [&](Terms<S + 1>& p) { p.add(-diagonal, Terms<S + 1>(p), 1); };
        for (std::size_t j = 0; j < i && !diagonal.is_zero(); ++j) {
            widen(k[j]);
        }
        widen(ratio.numerator);
        widen(ratio.denominator);
        ratio.numerator.add(b(i), k[i]);
    }
    return ratio;
}

/// det(I - z M), by the recurrence of Faddeev and LeVerrier, which needs no pivots.
template <std::size_t S>
constexpr Terms<S + 1> shifted_determinant(const std::array<Terms<S>, S>& rows) {
    Terms<S + 1> result{{Inexact{1}}};
    std::array<Terms<S>, S> adjugate{};
    for (std::size_t k = 1; k <= S; ++k) {
        std::array<Terms<S>, S> product{};
        Inexact trace;
        for (std::size_t i = 0; i < S; ++i) {
            adjugate[i].of[i] = adjugate[i].of[i] + result.of[k - 1];
        }
        for (std::size_t i = 0; i < S; ++i) {
            for (std::size_t j = 0; j < S; ++j) {
                product[i].add(rows[i].of[j], adjugate[j]);
            }
            trace = trace + product[i].of[i];
        }
        result.of[k] = -trace / static_cast<long double>(k);
        adjugate = product;
    }
    return result;
}

/// det(I - z A + z 1 b') / det(I - z A)
template <std::size_t S, std::size_t DenseRows>
constexpr Ratio<S + 1> ratio_of(const Tableau<S, DenseRows>& tableau) {
    const auto needed = needed_stages<S>(
        tableau.b, [&](std::size_t i, std::size_t j) { return !tableau.a[i][j].is_zero(); });
    std::array<Terms<S>, S> a{};
    Terms<S> b;
    bool triangular = true;
    for (std::size_t i = 0; i < S; ++i) {
        b.of[i] = inexact(tableau.b[i]);
        for (std::size_t j = 0; j < S && needed[i]; ++j) {
            a[i].of[j] = inexact(tableau.a[i][j]);
        }
        triangular = triangular && a[i].count() <= i + 1;
    }
    if (triangular) {
        return triangular_ratio(
            needed, [&](std::size_t i) { return b.of[i]; },
            [&](std::size_t i, std::size_t j) { return Terms<2>{{Inexact{}, a[i].of[j]}}; });
    }
    const Terms<S + 1> denominator = shifted_determinant(a);
    for (Terms<S>& row : a) {
        row = row - b;
    }
    return {shifted_determinant(a), denominator};
}

/// The stages are taken as k / gamma.
template <std::size_t S>
constexpr Ratio<S + 1> ratio_of(const RosenbrockTableau<S>& tableau) {
    const Inexact gamma = inexact(tableau.gamma);
    const auto needs = [&](std::size_t i, std::size_t j) {
        return !tableau.a[i][j].is_zero() || !tableau.c[i][j].is_zero();
    };
    return triangular_ratio(
        needed_stages<S>(tableau.b, needs),
        [&](std::size_t i) { return gamma * inexact(tableau.b[i]); },
        [&](std::size_t i, std::size_t j) {
            return Terms<2>{{gamma * inexact(tableau.c[i][j]),
                             i == j ? gamma : gamma * inexact(tableau.a[i][j])}};
        });
}

template <class Method>
constexpr auto ratio_of(const Method& /*method*/)
    -> decltype(stability::ratio_of(Method::tableau)) {
    return stability::ratio_of(Method::tableau);
}

template <class Method>
constexpr auto ratio_of(const Method& /*method*/)
    -> decltype(stability::ratio_of(Method::coefficients)) {
    return stability::ratio_of(Method::coefficients);
}

/// Collocation: the derivatives of the nodes' polynomial at 1, over those at 0.
template <class Table, class Jacobian>
constexpr Ratio<Table::stages + 1> ratio_of(const RadauMethod<Table, Jacobian>& /*method*/) {
    constexpr std::size_t s = Table::stages;
    const auto derivatives_at = [](long double x) {
        Terms<s + 1> p{{Inexact{1}}};
        for (const Coefficient& node : Table::nodes) {
            p.add(Inexact{x} - inexact(node), Terms<s + 1>(p), 1);
        }
        long double falling = 1;
        for (std::size_t k = 1; k <= s; ++k) {
            falling *= static_cast<long double>(s + 1 - k);
            p.of[k] = p.of[k] / falling;
        }
        return p;
    };
    return {derivatives_at(1), derivatives_at(0)};
}

template <class Jacobian>
constexpr Ratio<2> ratio_of(const BackwardEulerWith<Jacobian>& /*method*/) {
    return {.denominator = {{Inexact{1}, Inexact{-1}}}};
}

template <int Order>
constexpr auto ratio_of(const Taylor<Order>& /*method*/) {
    Ratio<std::size_t{Order} + 1> ratio;
    for (std::size_t k = 1; k <= std::size_t{Order}; ++k) {
        ratio.numerator.of[k] = ratio.numerator.of[k - 1] / static_cast<long double>(k);
    }
    return ratio;
}

/// Its longest chain of substeps gives a polynomial whose degree is its order.
template <int Order>
constexpr auto ratio_of(const ExtrapolatedMidpoint<Order>& /*method*/) {
    return stability::ratio_of(Taylor<Order>{});
}

template <class Method>
inline constexpr bool has_ratio = requires(const Method& method) { stability::ratio_of(method); };
template <class Base>
inline constexpr bool has_ratio<Richardson<Base>> = has_ratio<Base>;

template <class Method>
concept HasRatio = has_ratio<Method>;

/// (2^p R(z / 2)^2 - R(z)) / (2^p - 1), where the base has the order p.
template <HasRatio Base>
constexpr auto ratio_of(const Richardson<Base>& method) {
    const auto base = stability::ratio_of(method.base);
    constexpr std::size_t n = (3 * std::tuple_size_v<decltype(base.numerator.of)>)-2;
    const auto p = base.numerator.cleaned().template resized<n>();
    const auto q = base.denominator.cleaned().template resized<n>();
    const auto p_half = p.stretched(0.5L);
    const auto q_half = q.stretched(0.5L);
    const auto halves = q * (p_half * p_half);
    const auto below = q_half * q_half;
    const auto weight = extrapolation_weight<long double>(Base::order);
    Ratio<n> ratio{halves, q * below};
    ratio.numerator.add({weight, rounding * weight}, halves - (p * below));
    return ratio;
}

} // namespace odelith::detail::stability

#pragma once

#include <odelith/methods/runge_kutta/order_conditions.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

// The orders of an embedded pair's error estimate and dense output.
namespace odelith::detail {

/// The lowest order that the dense output has at two shares of a step that no tableau favours.
template <std::size_t Stages, std::size_t Rows>
constexpr int dense_order(const Tableau<Stages, Rows>& tableau) {
    const std::size_t end = end_stage(tableau);
    int order = highest_checked_order;
    for (const long double s : {0.37L, 0.83L}) {
        long double weights[Stages]{}; // NOLINT(*-avoid-c-arrays)
        for (std::size_t i = 0; i < Stages; ++i) {
            long double sum = 0;
            for (std::size_t row = Rows; row-- > 0;) {
                sum = (row % 2 == 0 ? 1 - s : s) *
                      (tableau.dense[row][i].template as<long double>() + sum);
            }
            const auto change = tableau.b[i].template as<long double>();
            const long double bend = (i == 0 ? 1 : 0) - change;
            weights[i] =
                s *
                (change + ((1 - s) * (bend + (s * (change - (i == end ? 1 : 0) - bend + sum)))));
        }
        order = std::min(order, order_of_weights(tableau.a, weights, s));
    }
    return order;
}

/// A stage besides `end_stage` that is at the step's end, and whose slope there is as accurate as
/// the embedded method; or `Tab.stages`.
template <const auto& Tab>
constexpr std::size_t second_end_stage() {
    const int order = runge_kutta_order(Tab.a, Tab.embedded);
    std::size_t i = 0;
    while (i < Tab.stages && (i == end_stage(Tab) || Tab.c[i].template as<double>() != 1 ||
                              runge_kutta_order(Tab.a, Tab.a[i]) < order - 1)) {
        ++i;
    }
    return i;
}

/// Whether two sets of weights have different stability functions. If not, their difference is 0 on
/// every linear problem, whatever the error.
template <class Matrix, class Weights>
constexpr bool differ_on_linear_problems(const Matrix& a, const Weights& b, const Weights& other) {
    constexpr std::size_t stages = std::extent_v<Weights>;
    const auto value = [](const Coefficient& entry) { return entry.as<long double>(); };
    std::array<long double, stages> power{};
    power.fill(1);
    for (std::size_t k = 0; k < stages; ++k) {
        long double gap = 0;
        long double size = 0;
        std::array<long double, stages> next{};
        for (std::size_t i = 0; i < stages; ++i) {
            gap += (value(b[i]) - value(other[i])) * power[i];
            size += (magnitude(value(b[i])) + magnitude(value(other[i]))) * magnitude(power[i]);
            for (std::size_t j = 0; j < stages; ++j) {
                next[i] += value(a[i][j]) * power[j];
            }
        }
        if (!sums_to(gap, 0, 100 * size)) {
            return true;
        }
        power = next;
    }
    return false;
}

template <bool DifferOnLinearProblems>
struct EstimateCheck {
    static_assert(
        DifferOnLinearProblems,
        "odelith: the embedded weights give the same result as b on every linear problem, "
        "so they cannot estimate its error: take other weights, a Step, or "
        "Richardson<Method>");
};

template <const auto& Tab, int Order>
constexpr int checked_error_order() {
    constexpr int embedded = runge_kutta_order(Tab.a, Tab.embedded);
    static_assert(embedded >= 1 && embedded != Order,
                  "odelith: the tableau's embedded weights must be a method of another order than "
                  "b, so that their difference estimates the error: check the coefficients");
    if constexpr (Tab.dense_rows > 0) {
        static_assert(end_stage(Tab) < Tab.stages && dense_order(Tab) >= Order - 1,
                      "odelith: the tableau's dense rows need a stage whose row of a equals b, and "
                      "must reach one order below b's: check the coefficients, or leave them out");
    }
    constexpr int fine = std::min(embedded, Order) + 1;
    if constexpr (is_given(Tab.coarse)) {
        constexpr int coarse = runge_kutta_order(Tab.a, Tab.coarse) + 1;
        static_assert(coarse > 1 && coarse < fine && (2 * fine) - coarse <= Order + 1,
                      "odelith: the tableau's coarse weights must be a method of lower order than "
                      "embedded, by no more than embedded's is below b's");
        return (2 * fine) - coarse;
    } else {
        return fine;
    }
}

template <const auto& Tab, int Order>
inline constexpr int pair_error_order = checked_error_order<Tab, Order>();

} // namespace odelith::detail

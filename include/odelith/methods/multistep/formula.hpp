#pragma once

#include <odelith/methods/coefficient.hpp>

#include <array>
#include <cstddef>

namespace odelith {

/// x[n+1] = sum_j states[j] x[n-j] + h (sum_j slopes[j] f[n-j] + next_slope f[n+1]).
/// Entries that are left out are zero.
template <std::size_t Steps>
struct MultistepFormula {
    static constexpr std::size_t steps = Steps;

    std::array<Coefficient, Steps> states{};
    std::array<Coefficient, Steps> slopes{};
    Coefficient next_slope{}; // NOLINT(readability-redundant-member-init)

    /// The order claimed, which must be the true one. Left at 0, nothing is claimed.
    int order = 0;
};

namespace detail {

/// The highest degree of polynomial for which the formula is exact; -1 if not even constants.
template <std::size_t Steps>
constexpr int multistep_order(const MultistepFormula<Steps>& formula) {
    // Times are centred on the formula, since large powers of them would hide the defect.
    constexpr long double next = Steps / 2.0L;
    const auto power = [](long double base, int exponent) {
        long double result = 1;
        for (; exponent > 0; --exponent) {
            result *= base;
        }
        return result;
    };
    for (int degree = 0;; ++degree) {
        long double sum =
            formula.next_slope.template as<long double>() * degree * power(next, degree - 1);
        long double size = magnitude(sum);
        for (std::size_t j = 0; j < Steps; ++j) {
            const long double t = next - 1 - static_cast<long double>(j);
            const long double state =
                formula.states[j].template as<long double>() * power(t, degree);
            const long double slope =
                formula.slopes[j].template as<long double>() * degree * power(t, degree - 1);
            sum += state + slope;
            size += magnitude(state) + magnitude(slope);
        }
        if (degree > static_cast<int>(2 * Steps) || !sums_to(sum, power(next, degree), size)) {
            return degree - 1;
        }
    }
}

/// Dahlquist's root condition, by Miller's reduction of the characteristic polynomial: no root
/// outside the unit circle and none repeated on it. Without it, smaller steps give larger errors.
template <std::size_t Steps>
constexpr bool is_zero_stable(const MultistepFormula<Steps>& formula) {
    constexpr long double negligible = 1e-12L;
    std::array<long double, Steps + 1> p{};
    p[Steps] = 1;
    for (std::size_t j = 0; j < Steps; ++j) {
        p[Steps - 1 - j] = -formula.states[j].template as<long double>();
    }
    bool strictly_inside = false;
    for (std::size_t degree = Steps; degree > 0; --degree) {
        std::array<long double, Steps + 1> reduced{};
        bool vanishes = true;
        for (std::size_t i = 0; i < degree; ++i) {
            reduced[i] = p[i + 1] - (p[0] * p[degree - 1 - i]);
            vanishes = vanishes && magnitude(reduced[i]) <= negligible;
        }
        if (vanishes && !strictly_inside) {
            strictly_inside = true; // the roots are symmetric about the circle: test p' instead
            for (std::size_t i = 0; i < degree; ++i) {
                reduced[i] = static_cast<long double>(i + 1) * p[i + 1];
            }
        } else if (reduced[degree - 1] <= negligible) {
            return false;
        }
        for (std::size_t i = 0; i < degree; ++i) {
            p[i] = reduced[i] / reduced[degree - 1];
        }
    }
    return true;
}

template <const auto& Formula>
constexpr int checked_order() {
    constexpr int order = multistep_order(Formula);
    static_assert(order >= 1,
                  "odelith: the multistep formula is not consistent: its states must sum to 1, "
                  "and all of its slopes to the sum of (j + 1) * states[j]");
    static_assert(order < 1 || Formula.order == 0 || Formula.order == order,
                  "odelith: the multistep formula does not have the order that it claims: check "
                  "the coefficients (give 16 digits or fractions), or correct .order");
    return order < 1 ? 1 : order;
}

/// The order of a formula whose results feed its own later steps.
template <const auto& Formula>
constexpr int checked_recurrence_order() {
    static_assert(multistep_order(Formula) < 1 || is_zero_stable(Formula),
                  "odelith: the multistep formula is not zero-stable, so it diverges at any step: "
                  "its states must satisfy the root condition");
    return checked_order<Formula>();
}

} // namespace detail
} // namespace odelith

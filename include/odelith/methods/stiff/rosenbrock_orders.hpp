#pragma once

#include <odelith/methods/runge_kutta/order_conditions.hpp>
#include <odelith/methods/runge_kutta/pair_orders.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/stiff/rosenbrock_form.hpp>

#include <algorithm>
#include <cstddef>

// Checks a Rosenbrock tableau at compile time.
namespace odelith::detail {
// NOLINTBEGIN(*-avoid-c-arrays)

/// The order with which the weights give the state at the share `theta` of a step.
template <std::size_t S>
constexpr int rosenbrock_order(const RosenbrockTableau<S>& tableau, const Coefficient (&weights)[S],
                               long double theta = 1) {
    const TriangleInverse<S> gammas = gammas_of(tableau);
    long double alpha[S][S]{};
    long double beta[S][S]{};
    long double size = 1; // the tableau's rounding grows by its entries
    for (std::size_t i = 0; i < S; ++i) {
        gammas.multiply(tableau.a[i], alpha[i]);
        for (std::size_t j = 0; j < S; ++j) {
            beta[i][j] = alpha[i][j] + gammas.entry[i][j];
            size = std::max(size, magnitude(tableau.c[i][j].template as<long double>()));
        }
    }
    long double b[S]{};
    gammas.multiply(weights, b);
    // The order is at most one more than the number of stages.
    return OrderConditionsFor<S, S + 1>(alpha, beta).order_of(b, theta, size);
}

template <std::size_t S>
constexpr int rosenbrock_dense_order(const RosenbrockTableau<S>& tableau) {
    int order = highest_checked_order;
    for (const long double s : {0.37L, 0.83L}) {
        Coefficient weights[S]{};
        for (std::size_t i = 0; i < S; ++i) {
            const auto row = [&](int k) { return tableau.dense[k][i].template as<long double>(); };
            weights[i] = s * (tableau.b[i].template as<long double>() +
                              ((1 - s) * (row(0) + (s * (row(1) + (s * row(2)))))));
        }
        order = std::min(order, rosenbrock_order(tableau, weights, s));
    }
    return order;
}

/// On a linear problem it is the Runge-Kutta method whose matrix is alpha plus the gammas.
template <std::size_t S>
constexpr bool rosenbrock_sees_linear_errors(const RosenbrockTableau<S>& tableau) {
    const TriangleInverse<S> gammas = gammas_of(tableau);
    Tableau<S> linear;
    for (std::size_t i = 0; i < S; ++i) {
        long double alpha[S]{};
        gammas.multiply(tableau.a[i], alpha);
        for (std::size_t j = 0; j <= i; ++j) {
            linear.a[i][j] = alpha[j] + gammas.entry[i][j];
        }
    }
    gammas.multiply(tableau.b, linear.b);
    gammas.multiply(tableau.embedded, linear.embedded);
    return differ_on_linear_problems(linear.a, linear.b, linear.embedded);
}

template <std::size_t S>
constexpr bool is_strictly_lower(const Coefficient (&matrix)[S][S]) {
    for (std::size_t i = 0; i < S; ++i) {
        for (std::size_t j = i; j < S; ++j) {
            if (!matrix[i][j].is_zero()) {
                return false;
            }
        }
    }
    return true;
}

template <std::size_t S>
constexpr bool agrees_if_given(const Coefficient (&given)[S], const Coefficient (&computed)[S]) {
    for (std::size_t i = 0; i < S && is_given(given); ++i) {
        if (!sums_to(given[i].template as<long double>(), computed[i].template as<long double>(),
                     100)) {
            return false;
        }
    }
    return true;
}

/// What follows from a tableau. That of a shipped one is stated, to spare its users the time, and
/// a test compares the two.
struct RosenbrockFacts {
    int order = 0;
    int error_order = 0; ///< The power of h by which the estimate falls.
    long double resolution = 0;
    bool sees_linear_errors = true;
};

template <const auto& Tab>
constexpr RosenbrockFacts checked_rosenbrock() {
    constexpr bool has_shape = Tab.gamma.template as<long double>() > 0 &&
                               is_strictly_lower(Tab.a) && is_strictly_lower(Tab.c);
    static_assert(has_shape, "odelith: a Rosenbrock method needs a gamma above 0, and its two "
                             "matrices must be zero on and above their diagonals");
    constexpr auto sums = with_row_sums(Tab);
    static_assert(!has_shape ||
                      (agrees_if_given(Tab.nodes, sums.nodes) && agrees_if_given(Tab.d, sums.d)),
                  "odelith: the nodes or d of the Rosenbrock tableau do not follow from its gamma, "
                  "a and c: check the coefficients, or leave those two out");
    constexpr int order = rosenbrock_order(Tab, Tab.b);
    static_assert(!has_shape || (order >= 1 && (Tab.order == 0 || Tab.order == order)),
                  "odelith: the Rosenbrock tableau is not consistent, or does not have the order "
                  "that it claims: check the coefficients (give 16 digits or fractions) and their "
                  "form, or correct .order");
    constexpr int embedded = rosenbrock_order(Tab, Tab.embedded);
    static_assert(!is_given(Tab.embedded) || (embedded >= 1 && embedded != order),
                  "odelith: the tableau's embedded weights must be a method of another order than "
                  "b, so that their difference estimates the error: check the coefficients");
    if constexpr (is_given(Tab.dense[0]) || is_given(Tab.dense[1]) || is_given(Tab.dense[2])) {
        static_assert(rosenbrock_dense_order(Tab) >= order - 1,
                      "odelith: the Rosenbrock tableau's dense rows must reach one order below "
                      "b's: check the coefficients, or leave them out");
    }
    long double resolution = std::max(tableau_resolution(Tab), Tab.gamma.resolution());
    for (std::size_t i = 0; i < Tab.stages; ++i) {
        resolution = std::max({resolution, (is_given(Tab.nodes) ? Tab : sums).nodes[i].resolution(),
                               (is_given(Tab.d) ? Tab : sums).d[i].resolution()});
        for (const Coefficient& entry : Tab.c[i]) {
            resolution = std::max(resolution, entry.resolution());
        }
    }
    return {order, std::min(order, embedded) + 1, resolution, rosenbrock_sees_linear_errors(Tab)};
}

template <const auto& Tab>
inline constexpr RosenbrockFacts rosenbrock_facts = checked_rosenbrock<Tab>();

// NOLINTEND(*-avoid-c-arrays)
} // namespace odelith::detail

#pragma once

#include <odelith/methods/coefficient.hpp>
#include <odelith/methods/stiff/rosenbrock_tableau.hpp>

#include <cstddef>

// Converts between the two forms in which Rosenbrock methods are published.
namespace odelith {
// NOLINTBEGIN(*-avoid-c-arrays)

/// A Rosenbrock method in the form of its definition:
///
///     k_i = h f(x + sum_j alpha_ij k_j) + h J (gamma k_i + sum_j gammas_ij k_j)
template <std::size_t Stages>
struct RosenbrockDefinition {
    Coefficient gamma{};
    Coefficient alpha[Stages][Stages]{};
    Coefficient gammas[Stages][Stages]{}; ///< Below the diagonal.
    Coefficient b[Stages]{};
    int order = 0;
    Coefficient embedded[Stages]{};
};

namespace detail {

/// The inverse of the lower triangle that has `diagonal`, and `sign` times `below` under it.
template <std::size_t S>
struct TriangleInverse {
    long double entry[S][S]{};

    constexpr TriangleInverse(long double diagonal, int sign, const Coefficient (&below)[S][S]) {
        for (std::size_t i = 0; i < S; ++i) {
            entry[i][i] = 1 / diagonal;
            for (std::size_t j = 0; j < i; ++j) {
                for (std::size_t k = j; k < i; ++k) {
                    entry[i][j] -=
                        sign * below[i][k].template as<long double>() * entry[k][j] / diagonal;
                }
            }
        }
    }

    /// Sets `product` to the row times this matrix.
    template <class Entry>
    constexpr void multiply(const Coefficient (&row)[S], Entry (&product)[S]) const {
        for (std::size_t j = 0; j < S; ++j) {
            long double sum = 0;
            for (std::size_t k = j; k < S; ++k) {
                sum += row[k].template as<long double>() * entry[k][j];
            }
            product[j] = sum;
        }
    }
};

/// The matrix of the gammas in the definition, with its diagonal.
template <std::size_t S>
constexpr TriangleInverse<S> gammas_of(const RosenbrockTableau<S>& tableau) {
    const auto gamma = tableau.gamma.template as<long double>();
    return {gamma > 0 ? 1 / gamma : 1, -1, tableau.c};
}

/// With `nodes` and `d` computed from the other coefficients.
template <std::size_t S>
constexpr RosenbrockTableau<S> with_row_sums(RosenbrockTableau<S> tableau) {
    const TriangleInverse<S> gammas = gammas_of(tableau);
    for (std::size_t i = 0; i < S; ++i) {
        long double alpha[S]{};
        gammas.multiply(tableau.a[i], alpha);
        long double node = 0;
        long double d = 0;
        for (std::size_t j = 0; j <= i; ++j) {
            node += alpha[j];
            d += gammas.entry[i][j];
        }
        tableau.nodes[i] = node;
        tableau.d[i] = d;
    }
    return tableau;
}

} // namespace detail

/// The same method as a tableau. The conversion is in `long double`.
template <std::size_t S>
constexpr RosenbrockTableau<S> rosenbrock_tableau(const RosenbrockDefinition<S>& given) {
    RosenbrockTableau<S> tableau{.gamma = given.gamma, .order = given.order};
    const auto gamma = given.gamma.template as<long double>();
    const detail::TriangleInverse<S> inverse(gamma > 0 ? gamma : 1, 1, given.gammas);
    for (std::size_t i = 0; i < S; ++i) {
        inverse.multiply(given.alpha[i], tableau.a[i]);
        for (std::size_t j = 0; j < S; ++j) {
            // What is not below the diagonal is kept for `Rosenbrock` to refuse.
            const bool repeats_gamma = j == i && given.gammas[i][j] == given.gamma;
            tableau.c[i][j] = j < i           ? Coefficient(-inverse.entry[i][j])
                              : repeats_gamma ? Coefficient(0)
                                              : given.gammas[i][j];
        }
    }
    inverse.multiply(given.b, tableau.b);
    inverse.multiply(given.embedded, tableau.embedded);
    return tableau;
}

// NOLINTEND(*-avoid-c-arrays)
} // namespace odelith

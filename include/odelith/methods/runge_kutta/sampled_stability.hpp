#pragma once

#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/stiff/complex.hpp>

#include <cstddef>
#include <initializer_list>

// The little that a solve needs of a tableau's stability function R. The exact analysis, in
// `stability/`, is too long for every user to parse.
namespace odelith::detail {

/// |R(z)|^2, where R(z) = 1 + z b . (I - z a)^-1 1 is what Gaussian elimination leaves in the
/// corner of the matrix {{I - z a, 1}, {-z b, 1}}.
template <class Tab>
constexpr long double squared_amplification(const Tab& tableau, long double re, long double im) {
    using Number = Complex<long double>;
    constexpr std::size_t last = Tab::stages;
    const auto norm = [](const Number& z) { return (z.re * z.re) + (z.im * z.im); };
    Number m[last + 1][last + 1]{}; // NOLINT(*-avoid-c-arrays)
    for (std::size_t i = 0; i <= last; ++i) {
        for (std::size_t j = 0; j < last; ++j) {
            const auto entry = (i < last ? tableau.a[i] : tableau.b)[j].template as<long double>();
            m[i][j] = Number((i == j ? 1 : 0) - (re * entry), -im * entry);
        }
        m[i][last] = Number(1);
    }
    for (std::size_t k = 0; k < last; ++k) {
        const long double pivot = norm(m[k][k]);
        if (pivot == 0) {
            return 1e30L;
        }
        const Number inverse(m[k][k].re / pivot, -m[k][k].im / pivot);
        for (std::size_t i = k + 1; i <= last; ++i) {
            const Number multiple = m[i][k] * inverse;
            for (std::size_t j = k + 1; j <= last; ++j) {
                if (m[k][j].re != 0 || m[k][j].im != 0) {
                    m[i][j] = m[i][j] - (multiple * m[k][j]);
                }
            }
        }
    }
    return norm(m[last][last]);
}

template <class Tab>
constexpr bool damps_fast_modes(const Tab& tableau) {
    return squared_amplification(tableau, -1e6L, 0) < 1e-6L;
}

/// Whether some decay or oscillation that was tried grows.
template <class Tab>
constexpr bool shows_instability(const Tab& tableau) {
    bool grows = false;
    for (const long double z : {0.43L, 0.91L, 1.7L, 3.1L, 5.9L, 13.3L, 47.0L, 1e5L}) {
        grows = grows || squared_amplification(tableau, -z, 0) > 1.001L ||
                squared_amplification(tableau, 0, z) > 1.001L;
    }
    return grows;
}

} // namespace odelith::detail

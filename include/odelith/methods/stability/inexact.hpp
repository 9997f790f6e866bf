#pragma once

#include <odelith/core/scalar.hpp>
#include <odelith/methods/coefficient.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>

// Stability often holds with equality, as |R(iy)| = 1 does for a Gauss method. Rounded coefficients
// would decide such a case by chance, so each number here carries a bound on its error.
namespace odelith::detail::stability {

inline constexpr long double rounding = epsilon<long double>();
inline constexpr long double unbounded = std::numeric_limits<long double>::infinity();

struct Inexact {
    long double value = 0;
    long double error = 0;

    [[nodiscard]] constexpr bool is_zero() const { return value == 0 && error == 0; }

    friend constexpr Inexact operator-(const Inexact& a) { return {-a.value, a.error}; }
    friend constexpr Inexact operator+(const Inexact& a, const Inexact& b) {
        const long double sum = a.value + b.value;
        return {sum, a.error + b.error + (rounding * magnitude(sum))};
    }
    friend constexpr Inexact operator-(const Inexact& a, const Inexact& b) { return a + -b; }
    friend constexpr Inexact operator*(const Inexact& a, const Inexact& b) {
        const long double size = magnitude(a.value);
        return {a.value * b.value, (size * b.error) + ((a.error + (rounding * size)) *
                                                       (magnitude(b.value) + b.error))};
    }
    friend constexpr Inexact operator/(const Inexact& a, long double exact) {
        return a * Inexact{1 / exact, rounding / magnitude(exact)};
    }
};

/// Decimals are trusted to 14 digits, as the order conditions trust them. A fraction may have been
/// guessed from a `double`.
constexpr Inexact inexact(const Coefficient& coefficient) {
    const auto value = coefficient.as<long double>();
    const long double relative = coefficient.resolution() == 0
                                     ? static_cast<long double>(epsilon<double>())
                                     : std::max(coefficient.resolution(), 1e-14L);
    return {value, relative * magnitude(value)};
}

/// A polynomial, by rising powers. Whoever multiplies two chooses an `N` that holds the product.
template <std::size_t N>
struct Terms {
    std::array<Inexact, N> of{};

    /// The number of terms up to the last that is not zero.
    [[nodiscard]] constexpr std::size_t count() const {
        std::size_t n = N;
        while (n > 0 && of[n - 1].is_zero()) {
            --n;
        }
        return n;
    }

    template <std::size_t M>
    [[nodiscard]] constexpr Terms<M> resized() const {
        Terms<M> result;
        std::copy_n(of.begin(), std::min(M, N), result.of.begin());
        return result;
    }

    /// With an exact 0 for each term that is 0 within its error.
    [[nodiscard]] constexpr Terms cleaned() const {
        Terms result = *this;
        for (Inexact& term : result.of) {
            term = magnitude(term.value) <= term.error ? Inexact{} : term;
        }
        return result;
    }

    /// p(factor x)
    [[nodiscard]] constexpr Terms stretched(long double factor) const {
        Terms result = *this;
        long double power = 1;
        for (Inexact& term : result.of) {
            term = term * Inexact{power};
            power *= factor;
        }
        return result;
    }

    /// The coefficients, each moved up by so many times its error.
    template <class T = long double>
    [[nodiscard]] constexpr std::array<T, N> values(long double errors = 0) const {
        std::array<T, N> result{};
        for (std::size_t k = 0; k < N; ++k) {
            result[k] = static_cast<T>(of[k].value + (errors * of[k].error));
        }
        return result;
    }

    /// Adds factor x^shift p(x).
    template <std::size_t M>
    constexpr void add(const Inexact& factor, const Terms<M>& p, std::size_t shift = 0) {
        for (std::size_t k = factor.is_zero() ? M : 0; k < M && k + shift < N; ++k) {
            if (const Inexact& term = p.of[k]; !term.is_zero()) {
                of[k + shift] = of[k + shift] + (factor * term);
            }
        }
    }

    friend constexpr Terms operator+(Terms a, const Terms& b) {
        a.add({1}, b);
        return a;
    }
    friend constexpr Terms operator-(Terms a, const Terms& b) {
        a.add({-1}, b);
        return a;
    }
    friend constexpr Terms operator*(const Terms& a, const Terms& b) {
        Terms product;
        for (std::size_t k = 0; k < N; ++k) {
            product.add(a.of[k], b, k);
        }
        return product;
    }
};

/// a(iy) b(-iy) is real(y^2) + i y imaginary(y^2).
template <std::size_t N>
struct AxisProduct {
    Terms<N> real;
    Terms<N> imaginary;

    constexpr AxisProduct(const Terms<N>& a, const Terms<N>& b) {
        const auto product =
            a.template resized<2 * N>() * b.stretched(-1).template resized<2 * N>();
        for (std::size_t k = 0; k < N; ++k) {
            real.of[k] = product.of[2 * k];
            imaginary.of[k] = product.of[(2 * k) + 1];
        }
        real = real.stretched(-1);
        imaginary = imaginary.stretched(-1);
    }
};

} // namespace odelith::detail::stability

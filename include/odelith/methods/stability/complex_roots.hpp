#pragma once

#include <odelith/methods/stability/inexact.hpp>
#include <odelith/methods/stability/real_roots.hpp>
#include <odelith/methods/stiff/complex.hpp>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <limits>

// Where the roots of a polynomial lie in the plane. Clang cannot compute with `std::complex` in a
// constant expression, so this has the library's own type.
namespace odelith::detail::stability {

using Number = Complex<long double>;

constexpr Number widened(const std::complex<double>& z) {
    return Number(static_cast<long double>(z.real()), static_cast<long double>(z.imag()));
}

constexpr std::complex<double> narrowed(const Number& z) {
    const auto part = [](long double x) {
        constexpr auto largest = static_cast<long double>(std::numeric_limits<double>::max());
        return static_cast<double>(x > largest ? unbounded : x < -largest ? -unbounded : x);
    };
    return {part(z.re), part(z.im)};
}

constexpr long double conjugate(long double x) { return x; }
constexpr Number conjugate(const Number& z) { return Number(z.re, -z.im); }
constexpr long double squared_modulus(long double x) { return x * x; }
constexpr long double squared_modulus(const Number& z) { return (z.re * z.re) + (z.im * z.im); }
constexpr long double largest_part(const Number& z) {
    return std::max(magnitude(z.re), magnitude(z.im));
}

/// 0 for 0 and for infinity.
constexpr Number reciprocal(const Number& z) {
    const long double size = largest_part(z);
    if (size == 0 || size == unbounded) {
        return {};
    }
    const Number unit(z.re / size, z.im / size);
    return conjugate(unit) * Number(1 / size / squared_modulus(unit));
}

template <std::size_t N>
constexpr std::array<Number, N> as_numbers(const Terms<N>& p) {
    std::array<Number, N> result{};
    for (std::size_t k = 0; k < N; ++k) {
        result[k] = Number(p.of[k].value);
    }
    return result;
}

/// Routh's test that all roots have a negative real part, for a polynomial that is positive at 0.
template <std::size_t N>
constexpr bool is_hurwitz(const Terms<N>& polynomial) {
    auto p = polynomial.values();
    const std::size_t count = polynomial.count();
    for (std::size_t k = 1; k < count; ++k) {
        if (p[k] <= 0) {
            return false;
        }
        for (std::size_t j = k + 1; j + 1 < count; j += 2) {
            p[j] -= p[k - 1] / p[k] * p[j + 1];
        }
    }
    return true;
}

/// The test of Schur and Cohn that all N - 1 roots have a modulus below `radius`.
template <class T, std::size_t N>
constexpr bool roots_within(std::array<T, N> p, long double radius) {
    long double power = 1;
    for (T& term : p) {
        term = term * T(power);
        power *= radius;
    }
    for (std::size_t count = N; count > 1; --count) {
        T* const first = p.data() + (N - count);
        T* const last = p.data() + (N - 1);
        const long double size = squared_modulus(*last);
        if (!(squared_modulus(*first) < size)) {
            return false;
        }
        const T turn = conjugate(*last) * T(1 / size); // makes the leading term 1
        const T lowest = *first * turn;
        for (std::size_t k = 0; 2 * k < count; ++k) {
            const T low = first[k] * turn;
            const T high = *(last - k) * turn;
            first[k] = low - (lowest * conjugate(high));
            *(last - k) = high - (lowest * conjugate(low));
        }
    }
    return true;
}

/// The roots of the first `count` terms, of which the last is not 0, by Aberth's iteration. The
/// places that are left over hold 0.
template <std::size_t N>
constexpr std::array<Number, N> all_roots(std::array<Number, N> p, std::size_t count) {
    for (; count > 1 && p[0] == Number(); --count) {
        std::rotate(p.begin(), p.begin() + 1, p.end());
    }
    std::array<Number, N> roots{};
    std::array<Number, N> derivative{};
    std::array<long double, N> sizes{largest_part(p[0])};
    for (std::size_t k = 1; k < count; ++k) {
        roots[k - 1] = (k == 1 ? Number(1) : roots[k - 2]) * Number(0.4L, 0.9L);
        derivative[k - 1] = Number(static_cast<long double>(k)) * p[k];
        sizes[k] = largest_part(p[k]);
    }
    for (int sweep = 0; sweep < 10'000; ++sweep) {
        bool settled = true;
        for (std::size_t i = 0; i + 1 < count; ++i) {
            const Number value = horner(p, roots[i], count);
            const long double modulus = square_root(squared_modulus(roots[i]));
            if (largest_part(value) > 8 * N * rounding * horner(sizes, modulus, count)) {
                settled = false;
                Number pull = horner(derivative, roots[i], count) * reciprocal(value);
                for (std::size_t j = 0; j + 1 < count; ++j) {
                    pull = pull - reciprocal(roots[i] - roots[j]);
                }
                roots[i] = roots[i] - reciprocal(pull);
            }
        }
        if (settled) {
            return roots;
        }
    }
    raise(ErrorCode::not_converged, "the roots of the method's polynomial cannot be found");
}

} // namespace odelith::detail::stability

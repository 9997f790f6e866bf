#pragma once

#include <odelith/core/math.hpp>

namespace odelith::detail {

/// A complex number for LU factors. With `std::complex`, guarding each modulus and quotient against
/// overflow takes a third of a Radau step, and multiprecision parts are not provided for.
template <class T>
struct Complex {
    T re{};
    T im{};

    Complex() = default;
    constexpr explicit Complex(const T& real, const T& imaginary = T(0))
        : re(real), im(imaginary) {}

    friend constexpr Complex operator+(const Complex& a, const Complex& b) {
        return Complex(a.re + b.re, a.im + b.im);
    }
    friend constexpr Complex operator-(const Complex& a, const Complex& b) {
        return Complex(a.re - b.re, a.im - b.im);
    }
    friend constexpr Complex operator-(const Complex& a) { return Complex(-a.re, -a.im); }
    friend constexpr Complex operator*(const Complex& a, const Complex& b) {
        return Complex((a.re * b.re) - (a.im * b.im), (a.re * b.im) + (a.im * b.re));
    }
    /// Smith's rule, so that the square of a large pivot does not overflow.
    friend Complex operator/(const Complex& a, const Complex& b) {
        const bool upright = odelith::abs(b.im) > odelith::abs(b.re);
        const T large = upright ? b.im : b.re;
        const T lesser = upright ? b.re : b.im;
        const T ratio = lesser / large;
        const T inverse = 1 / (large + (lesser * ratio));
        return a *
               (upright ? Complex(ratio * inverse, -inverse) : Complex(inverse, -ratio * inverse));
    }

    Complex& operator+=(const Complex& other) { return *this = *this + other; }
    Complex& operator-=(const Complex& other) { return *this = *this - other; }
    Complex& operator*=(const Complex& other) { return *this = *this * other; }
    Complex& operator/=(const Complex& other) { return *this = *this / other; }

    friend bool operator==(const Complex&, const Complex&) = default;

    /// Only ranks pivots, for which this serves as well as the modulus.
    friend T abs(const Complex& a) { return odelith::abs(a.re) + odelith::abs(a.im); }
};

/// The real type of a real or a `Complex`.
template <class S>
struct PartOf {
    using Type = S;
};
template <class T>
struct PartOf<Complex<T>> {
    using Type = T;
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/error.hpp>

#include <cstdint>
#include <numeric>

namespace odelith {

/// An exact fraction in lowest terms. Overflow in a constant expression does not compile.
class Rational {
  public:
    constexpr Rational() = default;

    // NOLINTNEXTLINE(google-explicit-constructor): integers are rationals
    constexpr Rational(std::int64_t numerator, std::int64_t denominator = 1) {
        if (denominator == 0) {
            detail::raise(ErrorCode::invalid_input, "a Rational's denominator must not be 0");
        }
        const std::int64_t common = std::gcd(numerator, denominator) * (denominator < 0 ? -1 : 1);
        numerator_ = numerator / common;
        denominator_less_one_ = (denominator / common) - 1;
    }

    /// Would be cut to an integer unnoticed.
    template <class Float>
        requires std::is_floating_point_v<Float>
    Rational(Float numerator, std::int64_t denominator = 1) = delete;

    [[nodiscard]] constexpr std::int64_t numerator() const { return numerator_; }
    [[nodiscard]] constexpr std::int64_t denominator() const { return denominator_less_one_ + 1; }

    friend constexpr Rational operator-(Rational a) { return {-a.numerator_, a.denominator()}; }
    friend constexpr Rational operator+(Rational a, Rational b) {
        const std::int64_t common = std::lcm(a.denominator(), b.denominator());
        return {(a.numerator_ * (common / a.denominator())) +
                    (b.numerator_ * (common / b.denominator())),
                common};
    }
    friend constexpr Rational operator-(Rational a, Rational b) { return a + -b; }
    friend constexpr Rational operator*(Rational a, Rational b) {
        const Rational left(a.numerator_, b.denominator()); // cancelling first delays overflow
        const Rational right(b.numerator_, a.denominator());
        return {left.numerator_ * right.numerator_, left.denominator() * right.denominator()};
    }
    friend constexpr Rational operator/(Rational a, Rational b) {
        return a * Rational(b.denominator(), b.numerator_);
    }
    friend constexpr bool operator==(Rational, Rational) = default;

  private:
    std::int64_t numerator_ = 0;
    // All-zero bits must mean 0: GCC 12 skips the constructor for the rest of a partly listed
    // array.
    std::int64_t denominator_less_one_ = 0;
};

} // namespace odelith

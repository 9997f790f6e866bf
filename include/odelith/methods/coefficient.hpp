#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/rational.hpp>
#include <odelith/core/scalar.hpp>

#include <concepts>
#include <cstdint>
#include <limits>
#include <utility>

namespace odelith {

/// One entry of a tableau or multistep formula, kept as exactly as it was written so that
/// multiprecision solves get all of its digits.
class Coefficient {
  public:
    // NOLINTBEGIN(google-explicit-constructor): tables are written as plain numbers
    Coefficient() = default;

    constexpr Coefficient(Rational fraction)
        : value_(static_cast<long double>(fraction.numerator()) /
                 static_cast<long double>(fraction.denominator())),
          resolution_(0), numerator_(fraction.numerator()), denominator_(fraction.denominator()),
          digits_(nullptr) {}

    template <std::integral Integer>
    constexpr Coefficient(Integer whole)
        : Coefficient(Rational(static_cast<std::int64_t>(whole))) {}

    /// `1.0 / 3` is taken for the fraction that it was rounded from.
    template <std::floating_point Float>
        requires(!std::same_as<Float, float>)
    constexpr Coefficient(Float rounded)
        : value_(static_cast<long double>(rounded)),
          resolution_(static_cast<long double>(std::numeric_limits<Float>::epsilon())),
          numerator_(0), denominator_(0), digits_(nullptr) {
        if (const Rational fraction = nearest_simple_fraction(value_);
            static_cast<Float>(fraction.numerator()) / static_cast<Float>(fraction.denominator()) ==
            rounded) {
            *this = Coefficient(fraction);
        }
    }

    /// An irrational number, to as many digits as are known.
    constexpr Coefficient(const char* digits)
        : value_(0), resolution_(0), numerator_(0), denominator_(0), digits_(digits) {
        const auto parts = detail::split_decimal<long double>(digits);
        value_ = detail::join_decimal(parts, digits);
        resolution_ = detail::scale_by_ten(1.0L, 1 - parts.significant);
    }
    // NOLINTEND(google-explicit-constructor)

    [[nodiscard]] constexpr bool is_zero() const { return value_ == 0; }

    /// The relative error of the value as it was written: 0 for a fraction.
    [[nodiscard]] constexpr long double resolution() const { return resolution_; }

    template <Real T>
    [[nodiscard]] constexpr T as() const {
        if constexpr (!std::floating_point<T>) {
            if (digits_ != nullptr) {
                return decimal<T>(digits_);
            }
            if (denominator_ != 0) {
                return T(numerator_) / T(denominator_);
            }
        }
        return static_cast<T>(value_);
    }

    friend constexpr bool operator==(const Coefficient& a, const Coefficient& b) {
        return a.value_ == b.value_;
    }

  private:
    /// The last convergent of the continued fraction whose denominator is at most a million.
    static constexpr Rational nearest_simple_fraction(long double value) {
        constexpr std::int64_t largest = 1'000'000;
        std::int64_t numerator = 1;
        std::int64_t denominator = 0;
        std::int64_t previous_numerator = 0;
        std::int64_t previous_denominator = 1;
        for (long double rest = detail::magnitude(value); rest <= 2 * largest;) {
            const auto whole = static_cast<std::int64_t>(rest);
            if ((whole * denominator) + previous_denominator > largest) {
                break;
            }
            previous_numerator = std::exchange(numerator, (whole * numerator) + previous_numerator);
            previous_denominator =
                std::exchange(denominator, (whole * denominator) + previous_denominator);
            if (rest == static_cast<long double>(whole)) {
                break;
            }
            rest = 1 / (rest - static_cast<long double>(whole));
        }
        return denominator == 0 ? Rational()
                                : Rational(value < 0 ? -numerator : numerator, denominator);
    }

    // No default values: with them, GCC 12 rejects a constant table that leaves entries out.
    long double value_;
    long double resolution_;
    std::int64_t numerator_;
    std::int64_t denominator_; // 0 unless the value is a fraction
    const char* digits_;
};

namespace detail {

/// Whether a sum whose terms have the absolute total `size` equals `expected`, as far as
/// coefficients given in double precision can tell.
constexpr bool sums_to(long double sum, long double expected, long double size) {
    return magnitude(sum - expected) <= 1e-14L * (size + magnitude(expected));
}

} // namespace detail
} // namespace odelith

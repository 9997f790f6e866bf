#pragma once

#include <odelith/platform/build_checks.hpp>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>

// Correct rounding in integers alone, so that it depends on no locale and no `long double`.
namespace odelith::detail {

/// The nearest to `significand` times two to the power `exponent`; ties go to the even one.
/// `inexact` says that the number goes on below the significand, which then has 54 bits or more.
constexpr double nearest_double(std::uint64_t significand, int exponent, bool inexact) {
    if (significand == 0) {
        return 0;
    }
    const int spare = std::countl_zero(significand);
    significand <<= spare;
    const int biased = exponent - spare + 63 + 1023;
    if (biased >= 2047) {
        return std::numeric_limits<double>::infinity();
    }
    const int dropped = biased > 0 ? 11 : 12 - biased;
    if (dropped > 64) {
        return 0;
    }
    const std::uint64_t half = std::uint64_t{1} << (dropped - 1);
    const std::uint64_t kept = (significand >> (dropped - 1)) >> 1;
    const bool up = (significand & half) != 0 &&
                    (inexact || (significand & (half - 1)) != 0 || (kept & 1) != 0);
    // The leading bit, and any carry, add themselves to the exponent.
    const auto above = static_cast<std::uint64_t>(biased > 0 ? biased - 1 : 0);
    return std::bit_cast<double>((above << 52) + kept + (up ? 1 : 0));
}

/// A natural number, in limbs of 32 bits from the lowest up.
class BigNatural {
  public:
    constexpr void multiply_add(std::uint32_t factor, std::uint32_t term) {
        std::uint64_t carry = term;
        for (std::size_t i = 0; i < size_; ++i, carry >>= 32) {
            carry += std::uint64_t{limbs_[i]} * factor;
            limbs_[i] = static_cast<std::uint32_t>(carry);
        }
        if (carry != 0) {
            limbs_[size_++] = static_cast<std::uint32_t>(carry);
        }
    }

    /// Returns the remainder.
    constexpr std::uint64_t divide(std::uint32_t divisor) {
        std::uint64_t rest = 0;
        for (std::size_t i = size_; i-- > 0; rest %= divisor) {
            rest = (rest << 32) | limbs_[i];
            limbs_[i] = static_cast<std::uint32_t>(rest / divisor);
        }
        size_ -= size_ > 0 && limbs_[size_ - 1] == 0 ? 1U : 0U;
        return rest;
    }

    [[nodiscard]] constexpr int bits() const {
        return size_ == 0 ? 0
                          : (32 * static_cast<int>(size_)) - std::countl_zero(limbs_[size_ - 1]);
    }

    /// The double nearest to this times ten to the power `exponent`. The number may have 800
    /// digits, and the exponent lie in [-1130, 310]. It uses the number up.
    constexpr double scaled_to_double(int exponent, bool inexact) {
        int twos = 0;
        for (; exponent > 0; --exponent) {
            multiply_add(10, 0);
        }
        // Ten is below 2^(10/3), so the quotient keeps over 64 bits.
        for (; size_ > 0 && bits() < 66 - (10 * exponent / 3); twos -= 31) {
            multiply_add(std::uint32_t{1} << 31, 0);
        }
        while (exponent < 0) {
            const bool many = exponent <= -9;
            inexact = divide(many ? 1'000'000'000 : 10) != 0 || inexact;
            exponent += many ? 9 : 1;
        }
        while (bits() > 64) {
            const int shift = bits() - 64 < 31 ? bits() - 64 : 31;
            inexact = divide(std::uint32_t{1} << shift) != 0 || inexact;
            twos += shift;
        }
        return nearest_double((std::uint64_t{limbs_[1]} << 32) | limbs_[0], twos, inexact);
    }

  private:
    std::uint32_t limbs_[128]{}; // NOLINT(*-avoid-c-arrays): calls are slow at compile time
    std::size_t size_ = 0;
};

/// The nearest to `digits`, which may have one point among them, times ten to the power `exponent`.
constexpr double decimal_to_double(std::string_view digits, std::int64_t exponent) {
    constexpr int deciding = 800; // no number halfway between two doubles has as many digits
    BigNatural whole;
    int count = 0;
    bool inexact = false;
    bool after_point = false;
    for (const char c : digits) {
        if (c == '.') {
            after_point = true;
        } else if (count < deciding) {
            whole.multiply_add(10, static_cast<std::uint32_t>(c - '0'));
            count += count > 0 || c != '0' ? 1 : 0;
            exponent -= after_point ? 1 : 0;
        } else {
            inexact = inexact || c != '0';
            exponent += after_point ? 0 : 1;
        }
    }
    if (count == 0 || count + exponent < -330) {
        return 0;
    }
    return count + exponent > 310 ? std::numeric_limits<double>::infinity()
                                  : whole.scaled_to_double(static_cast<int>(exponent), inexact);
}

} // namespace odelith::detail

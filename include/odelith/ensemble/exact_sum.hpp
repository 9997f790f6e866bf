#pragma once

#include <odelith/platform/nearest_double.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace odelith::detail {

/// Adds finite doubles without rounding, so that the order in which they come does not matter. The
/// sum is one long fixed-point number, in digits of 32 bits whose carries can wait.
class ExactSum {
  public:
    void add(double value) {
        const auto bits = std::bit_cast<std::uint64_t>(value);
        const std::uint64_t exponent = (bits >> 52) & 0x7ff;
        const std::uint64_t whole =
            (bits & ((std::uint64_t{1} << 52) - 1)) | (std::uint64_t{exponent != 0} << 52);
        const auto position = static_cast<std::size_t>(exponent == 0 ? 0 : exponent - 1);
        const std::uint64_t shift = position % 32;
        const std::uint64_t above = whole >> (32 - shift);
        const std::int64_t sign = value < 0 ? -1 : 1;
        digits_[position / 32] += sign * static_cast<std::int64_t>((whole << shift) & mask);
        digits_[(position / 32) + 1] += sign * static_cast<std::int64_t>(above & mask);
        digits_[(position / 32) + 2] += sign * static_cast<std::int64_t>(above >> 32);
        if (++uncarried_ == 1U << 29) {
            carry();
        }
    }

    void add(const ExactSum& other) {
        for (std::size_t i = 0; i < digits_.size(); ++i) {
            digits_[i] += other.digits_[i];
        }
        carry();
    }

    /// Correctly rounded, for a count above 0.
    [[nodiscard]] double divided_by(std::size_t count) const {
        ExactSum sum = *this;
        sum.carry();
        const std::int64_t sign = sum.digits_.back() < 0 ? -1 : 1;
        for (std::int64_t& digit : sum.digits_) {
            digit *= sign;
        }
        sum.carry();
        // Long division, a bit at a time, until the quotient has 64 or is below any double.
        std::uint64_t quotient = 0;
        std::uint64_t rest = 0;
        bool inexact = false;
        int exponent = 0;
        for (int bit = (32 * static_cast<int>(digits_.size())) - 1; bit >= -64; --bit) {
            const std::uint64_t next = bit >= 0 ? sum.bit_at(static_cast<std::size_t>(bit)) : 0;
            if (quotient >> 63 != 0) {
                inexact = inexact || next != 0;
                continue;
            }
            rest = (2 * rest) + next;
            quotient = (2 * quotient) + (rest >= count ? 1 : 0);
            rest -= rest >= count ? count : 0;
            exponent = bit - 1074;
        }
        return static_cast<double>(sign) * nearest_double(quotient, exponent, inexact || rest != 0);
    }

  private:
    static constexpr std::uint64_t mask = 0xffffffff;

    [[nodiscard]] std::uint64_t bit_at(std::size_t position) const {
        return (static_cast<std::uint64_t>(digits_[position / 32]) >> (position % 32)) & 1;
    }

    void carry() {
        for (std::size_t i = 0; i + 1 < digits_.size(); ++i) {
            digits_[i + 1] += digits_[i] >> 32;
            digits_[i] &= std::int64_t{mask};
        }
        uncarried_ = 0;
    }

    std::array<std::int64_t, 68> digits_{};
    std::uint32_t uncarried_ = 0;
};

} // namespace odelith::detail

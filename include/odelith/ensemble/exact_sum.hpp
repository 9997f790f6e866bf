#pragma once

#include <array>
#include <bit>
#include <cmath>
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
        const std::uint64_t position = exponent == 0 ? 0 : exponent - 1;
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

    [[nodiscard]] double divided_by(std::size_t count) const {
        ExactSum sum = *this;
        sum.carry();
        const std::int64_t sign = sum.digits_.back() < 0 ? -1 : 1;
        for (std::int64_t& digit : sum.digits_) {
            digit *= sign;
        }
        sum.carry();
        long double total = 0;
        for (std::size_t i = 0; i < digits_.size(); ++i) {
            total += std::ldexp(static_cast<long double>(sum.digits_[i]),
                                (32 * static_cast<int>(i)) - 1074);
        }
        return static_cast<double>(static_cast<long double>(sign) * total /
                                   static_cast<long double>(count));
    }

  private:
    static constexpr std::uint64_t mask = 0xffffffff;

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

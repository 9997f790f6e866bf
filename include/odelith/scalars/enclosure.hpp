#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <numbers>

namespace odelith::detail {

/// An interval that holds a value. Rounding is not directed, so its ends are right only to
/// rounding.
struct Enclosure {
    double low = 0;
    double high = 0;

    /// A NaN among the values, as from 0 times infinity, is passed over.
    static Enclosure around(std::initializer_list<double> values) {
        Enclosure range{HUGE_VAL, -HUGE_VAL};
        for (const double value : values) {
            range = {std::min(range.low, value), std::max(range.high, value)};
        }
        return range;
    }

    [[nodiscard]] double width() const { return high - low; }
    [[nodiscard]] bool has_zero() const { return low <= 0 && high >= 0; }

    [[nodiscard]] Enclosure magnitudes() const {
        return around({std::abs(low), std::abs(high), has_zero() ? 0 : std::abs(low)});
    }

    friend bool operator==(const Enclosure&, const Enclosure&) = default;

    friend Enclosure operator-(const Enclosure& a) { return {-a.high, -a.low}; }
    friend Enclosure operator+(const Enclosure& a, const Enclosure& b) {
        return {a.low + b.low, a.high + b.high};
    }
    friend Enclosure operator*(const Enclosure& a, const Enclosure& b) {
        return around({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
    }
    friend Enclosure operator/(const Enclosure& a, const Enclosure& b) {
        return b.has_zero()
                   ? Enclosure{-HUGE_VAL, HUGE_VAL}
                   : around({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
    }

    [[nodiscard]] Enclosure to_the_power(const Enclosure& n) const {
        const double inner = has_zero() ? 0 : low;
        return around({std::pow(low, n.low), std::pow(low, n.high), std::pow(high, n.low),
                       std::pow(high, n.high), std::pow(inner, n.low), std::pow(inner, n.high)});
    }

    /// Of the part that is not negative.
    [[nodiscard]] Enclosure logarithm() const {
        return {std::log(std::max(low, 0.0)), std::log(std::max(high, 0.0))};
    }

    /// Of cos(x - phase).
    [[nodiscard]] Enclosure cosine(double phase = 0) const {
        const auto passes = [&](double angle) {
            constexpr double turn = 2 * std::numbers::pi;
            return std::ceil((low - phase - angle) / turn) <= (high - phase - angle) / turn;
        };
        const Enclosure ends = around({std::cos(low - phase), std::cos(high - phase)});
        return {passes(std::numbers::pi) ? -1 : ends.low, passes(0) ? 1 : ends.high};
    }
};

} // namespace odelith::detail

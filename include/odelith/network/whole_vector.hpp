#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <vector>

// Sparse vectors of whole numbers, with exact arithmetic.
namespace odelith::detail {

struct WholeEntry {
    std::size_t index;
    std::int64_t value;
};

/// The entries that are not 0, by rising index.
using WholeVector = std::vector<WholeEntry>;

inline std::int64_t value_at(const WholeVector& vector, std::size_t index) {
    const auto found = std::partition_point(
        vector.begin(), vector.end(), [&](const WholeEntry& entry) { return entry.index < index; });
    return found != vector.end() && found->index == index ? found->value : 0;
}

inline bool has_negative_entry(const WholeVector& vector) {
    return std::any_of(vector.begin(), vector.end(),
                       [](const WholeEntry& entry) { return entry.value < 0; });
}

/// Once it has overflowed, its results mean nothing.
class WholeArithmetic {
  public:
    [[nodiscard]] bool overflowed() const { return overflowed_; }

    std::int64_t dot(const WholeVector& a, const WholeVector& b) {
        const bool a_is_shorter = a.size() < b.size();
        std::int64_t sum = 0;
        for (const WholeEntry& entry : a_is_shorter ? a : b) {
            sum = plus(sum, times(entry.value, value_at(a_is_shorter ? b : a, entry.index)));
        }
        return sum;
    }

    /// The smallest whole combination of `a` and `b` on which a linear form is 0, given the form's
    /// values on them, which are not 0. The factor of `a` is positive.
    WholeVector cancel(const WholeVector& a, std::int64_t on_a, const WholeVector& b,
                       std::int64_t on_b) {
        const std::int64_t common = std::gcd(on_a, on_b);
        const std::int64_t of_a = std::abs(on_b) / common;
        const std::int64_t of_b = (on_b < 0 ? on_a : -on_a) / common;
        WholeVector sum;
        sum.reserve(a.size() + b.size());
        std::int64_t divisor = 0;
        for (std::size_t i = 0, j = 0; i < a.size() || j < b.size();) {
            const bool in_a = j == b.size() || (i < a.size() && a[i].index <= b[j].index);
            const bool in_b = i == a.size() || (j < b.size() && b[j].index <= a[i].index);
            const std::size_t index = in_a ? a[i].index : b[j].index;
            const std::int64_t from_a = in_a ? times(of_a, a[i++].value) : 0;
            const std::int64_t from_b = in_b ? times(of_b, b[j++].value) : 0;
            if (const std::int64_t value = plus(from_a, from_b); value != 0) {
                sum.push_back({index, value});
                divisor = divisor == 1 ? 1 : std::gcd(divisor, value);
            }
        }
        if (divisor > 1) {
            for (WholeEntry& entry : sum) {
                entry.value /= divisor;
            }
        }
        return sum;
    }

  private:
    static constexpr std::int64_t largest = std::numeric_limits<std::int64_t>::max();

    std::int64_t times(std::int64_t a, std::int64_t b) {
        overflowed_ = overflowed_ || (std::abs(a) > 1 && std::abs(b) > largest / std::abs(a));
        return overflowed_ ? 0 : a * b;
    }

    std::int64_t plus(std::int64_t a, std::int64_t b) {
        overflowed_ = overflowed_ || ((a < 0) == (b < 0) && std::abs(b) > largest - std::abs(a));
        return overflowed_ ? 0 : a + b;
    }

    bool overflowed_ = false;
};

} // namespace odelith::detail

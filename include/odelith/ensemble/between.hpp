#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace odelith {

enum class Spacing : std::uint8_t { linear, logarithmic };

/// A range for a parameter (`beta`), a starting value (`initial.I`), or a Caputo problem's `order`
/// or one of its orders (`orders.I`).
struct Between {
    std::string name;
    double low = 0;
    double high = 0;
    Spacing spacing = Spacing::linear;

    /// The value at a share of the way from `low` to `high`.
    [[nodiscard]] double at(double share) const {
        if (spacing == Spacing::linear || share == 0 || share == 1) {
            return std::lerp(low, high, share);
        }
        return std::clamp(std::pow(10, std::lerp(std::log10(low), std::log10(high), share)), low,
                          high);
    }
};

namespace detail {

inline void check_range(const Between& range) {
    if (!(range.low <= range.high && is_finite(range.high - range.low))) {
        raise(ErrorCode::invalid_input,
              "the range of {} runs from {} to {}, but both must be given and finite, the lower "
              "first",
              range.name, range.low, range.high);
    }
    if (range.spacing == Spacing::logarithmic && range.low <= 0) {
        raise(ErrorCode::invalid_input,
              "the range of {} is logarithmic, so it must start above 0, not at {}", range.name,
              range.low);
    }
}

inline std::vector<std::string> checked_names(const std::vector<Between>& ranges) {
    std::vector<std::string> names;
    names.reserve(ranges.size());
    for (const Between& range : ranges) {
        check_range(range);
        names.push_back(range.name);
    }
    return names;
}

} // namespace detail
} // namespace odelith

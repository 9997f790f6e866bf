#pragma once

#include <odelith/platform/nearest_double.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <system_error>

namespace odelith::detail {

/// `read_double` for a standard library whose `from_chars` takes only integers.
inline std::optional<double> read_double_by_digits(std::string_view text) {
    const auto take = [&](char c) {
        const bool found = text.starts_with(c);
        text.remove_prefix(found ? 1 : 0);
        return found;
    };
    const bool negative = take('-');
    const std::string_view digits = text.substr(0, text.find_first_not_of(".0123456789"));
    if (digits.empty() || digits == "." || digits.find('.') != digits.rfind('.')) {
        return std::nullopt;
    }
    text.remove_prefix(digits.size());

    std::int64_t exponent = 0;
    if (!text.empty()) {
        if (!take('e') && !take('E')) {
            return std::nullopt;
        }
        const int sign = !take('+') && take('-') ? -1 : 1;
        if (text.empty() || text.find_first_not_of("0123456789") != std::string_view::npos) {
            return std::nullopt;
        }
        for (const char c : text) {
            exponent = std::min((10 * exponent) + (c - '0'), std::int64_t{1} << 56);
        }
        exponent *= sign;
    }
    const double value = decimal_to_double(digits, exponent);
    const bool underflow = value == 0 && digits.find_first_not_of(".0") != std::string_view::npos;
    return underflow || std::isinf(value) ? std::nullopt : std::optional(negative ? -value : value);
}

/// The whole text as a finite number such as `-1.5e3`, correctly rounded, in any locale. One that
/// overflows, or underflows to 0, is refused.
inline std::optional<double> read_double(std::string_view text) {
#if defined(__cpp_lib_to_chars) && !defined(ODELITH_PORTABLE)
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool whole = error == std::errc() && end == text.data() + text.size();
    return whole && std::isfinite(value) ? std::optional(value) : std::nullopt;
#else
    return read_double_by_digits(text);
#endif
}

} // namespace odelith::detail

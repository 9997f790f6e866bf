#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>

#include <concepts>
#include <string_view>

namespace odelith {
namespace detail {

/// A decimal number as `digits` times ten to the power `exponent`.
template <class T>
struct DecimalParts {
    T digits = 0;
    int exponent = 0;
    int significant = 0;
};

constexpr bool take_sign(std::string_view& text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) {
        text.remove_prefix(1);
    }
    return negative;
}

template <class T>
constexpr DecimalParts<T> split_decimal(const std::string_view whole) {
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    std::string_view text = whole;
    DecimalParts<T> parts;
    const bool negative = take_sign(text);
    bool valid = false;
    bool after_point = false;
    for (; !text.empty() && (is_digit(text[0]) || (text[0] == '.' && !after_point));
         text.remove_prefix(1)) {
        if (text[0] == '.') {
            after_point = true;
            continue;
        }
        valid = true;
        parts.digits = (parts.digits * 10) + static_cast<T>(text[0] - '0');
        parts.significant += parts.digits != 0 ? 1 : 0;
        parts.exponent -= after_point ? 1 : 0;
    }
    if (text.starts_with('e') || text.starts_with('E')) {
        text.remove_prefix(1);
        const bool downward = take_sign(text);
        valid = valid && !text.empty() && text.size() <= 3;
        int exponent = 0;
        for (; valid && !text.empty() && is_digit(text[0]); text.remove_prefix(1)) {
            exponent = (exponent * 10) + (text[0] - '0');
        }
        parts.exponent += downward ? -exponent : exponent;
    }
    if (!valid || !text.empty()) {
        raise(ErrorCode::invalid_input, "\"{}\" is not a decimal number", whole);
    }
    if (negative) {
        parts.digits = -parts.digits;
    }
    return parts;
}

template <class T>
constexpr T scale_by_ten(const T& digits, int exponent) {
    T power = 1;
    for (int i = exponent < 0 ? -exponent : exponent; i > 0; --i) {
        power *= 10;
    }
    return exponent < 0 ? T(digits / power) : T(digits * power);
}

} // namespace detail

/// A decimal constant to the full precision of `T`, where the literal `0.1` would stop at
/// `double`'s.
template <Real T>
constexpr T decimal(std::string_view text) {
    if constexpr (std::same_as<T, double> || std::same_as<T, float>) {
        const auto parts = detail::split_decimal<long double>(text);
        // Both operands are then exact, so the result is rounded once, just as the literal is.
        if (parts.significant <= 15 && parts.exponent >= -22 && parts.exponent <= 22) {
            return static_cast<T>(
                detail::scale_by_ten(static_cast<double>(parts.digits), parts.exponent));
        }
        return static_cast<T>(detail::scale_by_ten(parts.digits, parts.exponent));
    } else {
        const auto parts = detail::split_decimal<T>(text);
        return detail::scale_by_ten(parts.digits, parts.exponent);
    }
}

} // namespace odelith

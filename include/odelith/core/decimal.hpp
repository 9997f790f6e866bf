#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/platform/nearest_double.hpp>

#include <concepts>
#include <cstddef>
#include <limits>
#include <optional>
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

/// That of a text such as `e-12`, with three digits at most.
constexpr std::optional<int> read_exponent(std::string_view text) {
    const bool has_sign = text.size() > 1 && (text[1] == '-' || text[1] == '+');
    const std::size_t first = has_sign ? 2 : 1;
    bool valid =
        (text[0] == 'e' || text[0] == 'E') && text.size() > first && text.size() <= first + 3;
    int exponent = 0;
    for (std::size_t i = first; valid && i < text.size(); ++i) {
        valid = text[i] >= '0' && text[i] <= '9';
        exponent = (exponent * 10) + (text[i] - '0');
    }
    return valid ? std::optional(text[1] == '-' ? -exponent : exponent) : std::nullopt;
}

/// Reads by pointer and calls nothing: every program runs this at compile time, on each coefficient
/// of each method, where a call costs as much as all the rest.
template <class T>
constexpr DecimalParts<T> split_decimal(const std::string_view text) {
    const char* next = text.data();
    const char* const end = next + text.size();
    const bool negative = next != end && *next == '-';
    next += negative || (next != end && *next == '+') ? 1 : 0;

    T digits = 0;
    int count = 0;
    int leading_zeros = 0;
    int before_point = -1;
    for (; next != end; ++next) {
        if (const char c = *next; c >= '0' && c <= '9') {
            leading_zeros += c == '0' && leading_zeros == count ? 1 : 0;
            digits = (digits * 10) + static_cast<T>(c - '0');
            ++count;
        } else if (c == '.' && before_point < 0) {
            before_point = count;
        } else {
            break;
        }
    }
    const std::optional<int> exponent =
        next == end ? 0 : read_exponent({next, static_cast<std::size_t>(end - next)});
    if (count == 0 || !exponent) {
        raise(ErrorCode::invalid_input, "\"{}\" is not a decimal number", text);
    }
    return {.digits = negative ? T(-digits) : digits,
            .exponent = *exponent - (before_point < 0 ? 0 : count - before_point),
            .significant = count - leading_zeros};
}

template <class T>
constexpr T power_of_ten(int exponent) {
    T power = 1;
    for (; exponent > 0; --exponent) {
        power *= 10;
    }
    return power;
}

template <class T>
constexpr T scale_by_ten(const T& digits, int exponent) {
    return exponent < 0 ? T(digits / power_of_ten<T>(-exponent))
                        : T(digits * power_of_ten<T>(exponent));
}

/// The value of a text that `split_decimal` made these parts of.
constexpr long double join_decimal(const DecimalParts<long double>& parts, std::string_view text) {
    if constexpr (std::numeric_limits<long double>::digits > 53) {
        return scale_by_ten(parts.digits, parts.exponent);
    } else { // with no spare digits, the roundings of the parts would show
        text.remove_prefix(text[0] == '-' || text[0] == '+' ? 1 : 0);
        const std::size_t end = text.find_first_of("eE");
        const int exponent =
            end == std::string_view::npos ? 0 : read_exponent(text.substr(end)).value_or(0);
        const auto size =
            static_cast<long double>(decimal_to_double(text.substr(0, end), exponent));
        return parts.digits < 0 ? -size : size;
    }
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
        return static_cast<T>(detail::join_decimal(parts, text));
    } else if constexpr (std::same_as<T, long double>) {
        return detail::join_decimal(detail::split_decimal<T>(text), text);
    } else {
        const auto parts = detail::split_decimal<T>(text);
        return detail::scale_by_ten(parts.digits, parts.exponent);
    }
}

} // namespace odelith

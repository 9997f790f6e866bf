#pragma once

#include <odelith/calendar/parse_date.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>
#include <odelith/io/table/records.hpp>
#include <odelith/platform/from_chars.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace odelith::detail {

inline bool is_missing(std::string_view cell) {
    constexpr std::array<std::string_view, 16> words{
        "",     "na",      "n/a", "n.a.", "#n/a", "<na>", "nan", "null",
        "none", "missing", "-",   "--",   "–",    "—",    ".",   "?"};
    return cell.size() < 8 && std::ranges::find(words, lower_case(cell)) != words.end();
}

/// Moves the digits before the decimal mark to `plain`. False if they are grouped, but not in
/// threes.
inline bool take_whole_part(std::string_view& text, char grouping, std::string& plain) {
    const auto take_digits = [&] {
        const auto count =
            static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
        plain += text.substr(0, count);
        text.remove_prefix(count);
        return count;
    };
    const bool leading_zero = text.starts_with('0');
    const std::size_t first = take_digits();
    const std::array<std::string_view, 4> marks{std::string_view(&grouping, 1), " ", "'", "’"};
    const auto mark =
        std::ranges::find_if(marks, [&](std::string_view each) { return text.starts_with(each); });
    while (mark != marks.end() && text.starts_with(*mark)) {
        text.remove_prefix(mark->size());
        if (leading_zero || first == 0 || first > 3 || take_digits() != 3) {
            return false;
        }
    }
    return true;
}

/// The other of the point and the comma may group thousands, and so may spaces and apostrophes.
inline std::optional<double> parse_number(std::string_view text, char decimal_mark) {
    std::string plain;
    text.remove_prefix(text.starts_with('\'') ? 1 : 0);
    for (const std::string_view sign : {"+", "-", "−"}) {
        if (text.starts_with(sign)) {
            plain = sign == "+" ? "" : "-";
            text.remove_prefix(sign.size());
            break;
        }
    }
    if (text.empty() || !(is_digit(text[0]) || text[0] == decimal_mark) ||
        !take_whole_part(text, decimal_mark == '.' ? ',' : '.', plain)) {
        return std::nullopt;
    }
    if (text.starts_with(decimal_mark)) {
        plain += '.';
        text.remove_prefix(1);
    }
    plain += text;
    return read_double(plain);
}

inline bool looks_like_number(std::string_view text) {
    return parse_number(text, '.') || parse_number(text, ',');
}

[[noreturn]] inline void refuse_ambiguous_number(const Cell& cell) {
    raise(fail(ErrorCode::invalid_input, "line {}: \"{}\" is ambiguous: it may be {} or {}",
               cell.line, excerpt(cell.text), parse_number(cell.text, '.').value_or(0),
               parse_number(cell.text, ',').value_or(0))
              .with_remedy({"decimal_mark", "Set the option `decimal_mark` to . or to ,"}));
}

/// The one mark under which all of the cells are numbers. Where both would do and give different
/// ones, nothing is guessed, except that between commas a point is a decimal point.
inline char find_decimal_mark(const std::vector<const Cell*>& cells, char delimiter) {
    const Cell* point_only = nullptr;
    const Cell* comma_only = nullptr;
    const Cell* doubtful = nullptr;
    for (const Cell* cell : cells) {
        const auto with_point = parse_number(cell->text, '.');
        const auto with_comma = parse_number(cell->text, ',');
        const bool both = with_point && with_comma;
        if (with_point != with_comma) {
            const bool plain_point = delimiter == ',' && cell->text.find(',') == std::string::npos;
            const Cell*& first = both         ? (plain_point ? point_only : doubtful)
                                 : with_point ? point_only
                                              : comma_only;
            first = first != nullptr ? first : cell;
        }
    }
    if (point_only != nullptr && comma_only != nullptr) {
        raise(
            fail(ErrorCode::invalid_input,
                 R"(line {} has a decimal point in "{}", but line {} a decimal comma in "{}")",
                 point_only->line, excerpt(point_only->text), comma_only->line,
                 excerpt(comma_only->text))
                .with_remedy(
                    {"decimal_mark",
                     "Use one, or if the other groups thousands, set the option `decimal_mark`"}));
    }
    if (doubtful != nullptr && point_only == nullptr && comma_only == nullptr) {
        refuse_ambiguous_number(*doubtful);
    }
    return comma_only != nullptr ? ',' : '.';
}

inline double read_number(const Cell& cell, char decimal_mark) {
    const auto number = parse_number(cell.text, decimal_mark);
    if (!number) {
        raise(ErrorCode::invalid_input, "line {}: \"{}\" is not a number{}", cell.line,
              excerpt(cell.text),
              parse_number(cell.text, decimal_mark == '.' ? ',' : '.')
                  ? " with that decimal mark"
                  : "; leave the cell empty if it is missing");
    }
    return *number;
}

} // namespace odelith::detail

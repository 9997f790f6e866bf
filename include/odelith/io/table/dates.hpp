#pragma once

#include <odelith/core/names.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/table_format.hpp>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

// Dates as days since 1970.
namespace odelith::detail {

struct DatePart {
    int value = 0;
    std::size_t digits = 0; ///< 0 for the name of a month.
};

/// Takes one to `most` digits off the front.
inline std::optional<DatePart> take_figure(std::string_view& text, std::size_t most) {
    DatePart part;
    for (; part.digits < most && !text.empty() && is_digit(text[0]);
         ++part.digits, text.remove_prefix(1)) {
        part.value = (10 * part.value) + (text[0] - '0');
    }
    return part.digits > 0 ? std::optional(part) : std::nullopt;
}

inline bool take_prefix(std::string_view& text, std::string_view prefix) {
    const bool found = text.starts_with(prefix);
    text.remove_prefix(found ? prefix.size() : 0);
    return found;
}

inline std::optional<DatePart> take_month_name(std::string_view& text) {
    constexpr std::array<std::string_view, 12> names{
        "january", "february", "march",     "april",   "may",      "june",
        "july",    "august",   "september", "october", "november", "december"};
    const std::string_view word =
        text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (word.size() >= 3 && names[i].starts_with(word)) {
            text.remove_prefix(word.size());
            return DatePart{.value = static_cast<int>(i) + 1};
        }
    }
    return std::nullopt;
}

/// What follows a date, as a share of a day: nothing, or a time such as 13:30, 1:30:00 pm or
/// T13:30:00+02:00.
inline std::optional<double> parse_clock(std::string_view text) {
    if (text.empty()) {
        return 0;
    }
    const bool apart = take_prefix(text, "t") || take_prefix(text, " ") || take_prefix(text, ", ");
    const auto figure = [&] { return take_figure(text, 2).value_or(DatePart{.value = 99}).value; };
    const int hour = figure();
    const int minute = take_prefix(text, ":") ? figure() : 99;
    const int second = take_prefix(text, ":") ? figure() : 0;
    if (!apart || hour > 24 || minute > 59 || second > 60) {
        return std::nullopt;
    }
    double seconds = (3600 * hour) + (60 * minute) + second;
    const bool fraction = take_prefix(text, ".");
    for (double place = 0.1; fraction && !text.empty() && is_digit(text[0]);
         place /= 10, text.remove_prefix(1)) {
        seconds += place * (text[0] - '0');
    }
    take_prefix(text, " ");
    if (text == "am" || text == "pm") {
        seconds += 43200 * ((text == "pm" ? 1 : 0) - (hour == 12 ? 1 : 0));
        return hour <= 12 ? std::optional(seconds / 86400) : std::nullopt;
    }
    if (const int sign = take_prefix(text, "+") ? 1 : take_prefix(text, "-") ? -1 : 0; sign != 0) {
        const int hours = take_figure(text, 2).value_or(DatePart{}).value;
        take_prefix(text, ":");
        seconds -= sign * ((3600 * hours) + (60 * take_figure(text, 2).value_or(DatePart{}).value));
    }
    return text.empty() || text == "z" || text == "utc" ? std::optional(seconds / 86400)
                                                        : std::nullopt;
}

/// 2011-W27-3, 2011W27, or if the format is known also 2011-27 and 201127. A week stands for its
/// Sunday, when its cases are complete.
inline std::optional<double> parse_week(std::string_view text, bool needs_letter) {
    using namespace std::chrono;
    const auto in = take_figure(text, 4);
    text.remove_prefix(std::min(text.find_first_not_of("-/ "), text.size()));
    const bool lettered = take_prefix(text, "w");
    const auto week = take_figure(text, 2);
    const auto weekday_number =
        take_prefix(text, "-") || !text.empty() ? take_figure(text, 1) : DatePart{.value = 7};
    if (!in || in->digits != 4 || !week || !weekday_number || !text.empty() ||
        (needs_letter && !lettered) || weekday_number->value < 1 || weekday_number->value > 7) {
        return std::nullopt;
    }
    const sys_days thursday =
        sys_days(year(in->value) / January / Thursday[1]) + weeks(week->value - 1);
    if (year_month_day(thursday).year() != year(in->value)) {
        return std::nullopt;
    }
    return (thursday + days(weekday_number->value - 4)).time_since_epoch().count();
}

/// Two digits stand for 1969 to 2068, as in POSIX.
inline int full_year(const DatePart& year) {
    return year.digits != 2 ? year.value : year.value + (year.value < 69 ? 2000 : 1900);
}

/// Three parts in that order, with the month as a number or an English name, or else YYYYMMDD.
inline std::optional<double> parse_date(std::string_view text, TimeFormat order) {
    const bool compact = text.size() == 8 && std::ranges::all_of(text, is_digit);
    const std::size_t year_at = order == TimeFormat::year_month_day ? 0 : 2;
    const std::size_t month_at = order == TimeFormat::month_day_year ? 0 : 1;
    const std::size_t year_digits = text.find_first_not_of("0123456789");
    std::array<int, 3> values{};
    for (std::size_t k = 0; k < 3; ++k) {
        text.remove_prefix(k == 0 ? 0 : std::min(text.find_first_not_of("-/., "), text.size()));
        // 01-Jan-24 starts with its day.
        const bool may_be_named = k == month_at && (year_at == 2 || year_digits == 4);
        const auto name = may_be_named ? take_month_name(text) : std::nullopt;
        const auto part = name ? name : take_figure(text, k == year_at ? 4 : 2);
        if (!part || (k == year_at && part->digits % 2 != 0) ||
            (!compact && !text.empty() && is_digit(text[0]))) {
            return std::nullopt;
        }
        values[k] = k == year_at ? full_year(*part) : part->value;
    }
    const std::chrono::year_month_day date{
        std::chrono::year(values[year_at]),
        std::chrono::month(static_cast<unsigned>(values[month_at])),
        std::chrono::day(static_cast<unsigned>(values[3 - year_at - month_at]))};
    const auto clock = parse_clock(text);
    if (!date.ok() || !clock) {
        return std::nullopt;
    }
    return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) + *clock;
}

/// ISO dates and weeks are read whatever the format.
inline std::optional<double> parse_day(std::string_view cell, TimeFormat format) {
    if (cell.size() > 60) {
        return std::nullopt;
    }
    const std::string text = lower_case(cell.substr(cell.starts_with('\'') ? 1 : 0));
    if (const auto week = parse_week(text, true)) {
        return week;
    }
    const bool year_first = text.size() >= 8 &&
                            std::all_of(text.begin(), text.begin() + 4, is_digit) &&
                            !is_digit(text[4]);
    if (year_first || format != TimeFormat::year_week) {
        return parse_date(text, year_first ? TimeFormat::year_month_day : format);
    }
    return parse_week(text, false);
}

inline std::string iso_date(double day) {
    const std::chrono::year_month_day date(
        std::chrono::sys_days(std::chrono::days(static_cast<int>(std::floor(day)))));
    return fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()},
                       unsigned{date.day()});
}

} // namespace odelith::detail

#pragma once

#include <odelith/calendar/days.hpp>
#include <odelith/calendar/parse_date.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/io/table/table_format.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

// The text of a date, a week, a month or a year. Days count from 1970.
namespace odelith::detail {

/// Empty if it is too long to be a time.
inline std::string folded_cell(std::string_view cell) {
    return cell.size() > 80 ? "" : fold_case(cell.substr(cell.starts_with('\'') ? 1 : 0));
}

struct WeekLabel {
    int year = 0;
    int week = 0;
    int weekday = 0; ///< 0 for the whole week.
    bool lettered = false;
};

/// 2011-W27-3, 2011W27, 2011-27, 201127 or 27/2011, whether or not there is such a week.
inline std::optional<WeekLabel> parse_week(std::string_view cell) {
    std::string whole = folded_cell(cell);
    if (const std::size_t slash = whole.find_first_of("/-");
        slash < 4 && whole.size() == slash + 5) {
        whole = whole.substr(slash + 1) + '-' + whole.substr(0, slash);
    }
    std::string_view text = whole;
    const auto year = take_figure(text, 4);
    text.remove_prefix(std::min(text.find_first_not_of("-/ "), text.size()));
    const bool lettered = take_prefix(text, "w");
    const auto week = take_figure(text, 2);
    const bool daily = take_prefix(text, "-") || !text.empty();
    const int weekday = take_figure(text, 1).value_or(DatePart{}).value;
    if (!year || year->digits != 4 || !week || !text.empty() ||
        (daily && (weekday < 1 || weekday > 7))) {
        return std::nullopt;
    }
    return WeekLabel{full_year(*year), week->value, weekday, lettered};
}

inline std::optional<Period> week_period(std::string_view cell, Weeks system) {
    const auto label = parse_week(cell);
    const auto start =
        label && label->weekday == 0 ? week_start(label->year, label->week, system) : std::nullopt;
    return start ? std::optional(Period{*start, *start + 7}) : std::nullopt;
}

struct MonthLabel {
    Period period;
    int short_year = -1; ///< The two digits of Nov-19, which may be a day.
};

/// 2019-11, 201911, 2019M11, 11/2019, Nov 2019, Nov-19 or 19-Nov.
inline std::optional<MonthLabel> parse_month(std::string_view cell) {
    const std::string whole = folded_cell(cell);
    std::string_view text = whole;
    const bool compact = text.size() == 6 && all_digits(text);
    bool thai = false;
    std::array<DatePart, 2> parts{};
    for (DatePart& part : parts) {
        thai = thai || is_thai(text);
        const auto name = take_month_name(text);
        const auto found = name ? DatePart{.value = *name} : take_figure(text, 4);
        if (!found || (!compact && !name && !text.empty() && is_digit(text[0]))) {
            return std::nullopt;
        }
        part = *found;
        text.remove_prefix(text.size() == 3 && text[0] == 'm' && is_digit(text[1]) ? 1 : 0);
        skip_separators(text);
    }
    const bool year_first = parts[0].digits > parts[1].digits;
    const DatePart year = parts[year_first ? 0 : 1];
    const DatePart month = parts[year_first ? 1 : 0];
    const auto start = day_of(full_year(year, thai), month.value, 1);
    if (!start || !text.empty() || month.digits > 2 ||
        !(year.digits == 4 || (year.digits == 2 && month.digits == 0))) {
        return std::nullopt;
    }
    return MonthLabel{{*start, add_months(*start, 1)}, year.digits == 2 ? year.value : -1};
}

/// Four digits, or what a program that knows only reals makes of them.
inline std::optional<int> parse_year(std::string_view cell) {
    const auto year = take_figure(cell, 4);
    const bool found =
        year && (cell.empty() || cell == ".0") && year->value >= 1500 && year->value < 2700;
    return found ? std::optional(full_year(*year)) : std::nullopt;
}

inline std::optional<Period> year_period(std::string_view cell) {
    const auto start = day_of(parse_year(cell).value_or(-1), 1, 1);
    return start ? std::optional(Period{*start, add_months(*start, 12)}) : std::nullopt;
}

/// ISO dates and weeks are read whatever the format. Among dates, a week stands for its Sunday.
inline std::optional<double> parse_day(std::string_view cell, TimeFormat format) {
    const std::string text = folded_cell(cell);
    const bool year_first = text.size() >= 8 && starts_with_year(text);
    if (const auto label = parse_week(text);
        label && (label->lettered || (format == TimeFormat::year_week && !year_first))) {
        const auto start = week_start(label->year, label->week, Weeks::iso);
        return start ? std::optional(*start + ((label->weekday + 6) % 7)) : std::nullopt;
    }
    if (year_first || format == TimeFormat::year_month_day) {
        return parse_date(text, DateOrder::year_month_day);
    }
    if (format == TimeFormat::day_month_year) {
        return parse_date(text, DateOrder::day_month_year);
    }
    return format == TimeFormat::month_day_year ? parse_date(text, DateOrder::month_day_year)
                                                : std::nullopt;
}

inline bool looks_like_date(std::string_view cell) {
    return parse_day(cell, TimeFormat::day_month_year) ||
           parse_day(cell, TimeFormat::month_day_year) ||
           parse_day(cell, TimeFormat::year_month_day);
}

/// A date, a week or a month that cannot be taken for a number.
inline bool looks_like_label(std::string_view cell) {
    if (cell.find_first_not_of("0123456789.,") == std::string_view::npos) {
        return std::ranges::count(cell, '.') == 2 && looks_like_date(cell);
    }
    return looks_like_date(cell) || parse_week(cell) || parse_month(cell);
}

} // namespace odelith::detail

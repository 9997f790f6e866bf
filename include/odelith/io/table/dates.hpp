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
        return parse_date(text, year_first || format == TimeFormat::year_month_day
                                    ? DateOrder::year_month_day
                                : format == TimeFormat::month_day_year ? DateOrder::month_day_year
                                                                       : DateOrder::day_month_year);
    }
    return parse_week(text, false);
}

} // namespace odelith::detail

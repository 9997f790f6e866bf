#pragma once

#include <odelith/io/table/dates.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/table_format.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace odelith::detail {

inline bool looks_like_number(const Cell& cell) {
    return parse_number(cell.text, '.') || parse_number(cell.text, ',');
}

/// So many digits, starting with a recent year.
inline bool all_start_with_year(const std::vector<Cell>& cells, std::size_t digits) {
    return std::ranges::all_of(cells, [&](const Cell& cell) {
        return cell.text.size() == digits && std::ranges::all_of(cell.text, is_digit) &&
               cell.text >= "18" && cell.text < "21";
    });
}

/// The one order of day, month and year under which every cell is a date.
inline TimeFormat find_date_order(const std::vector<Cell>& cells) {
    std::optional<TimeFormat> found;
    TimeFormat furthest = TimeFormat::year_month_day;
    std::ptrdiff_t reach = -1;
    for (const TimeFormat order :
         {TimeFormat::day_month_year, TimeFormat::month_day_year, TimeFormat::year_month_day}) {
        const auto bad = std::ranges::find_if(
            cells, [&](const Cell& cell) { return !parse_day(cell.text, order); });
        if (bad - cells.begin() > reach) {
            reach = bad - cells.begin();
            furthest = order;
        }
        for (std::size_t i = 0; found && bad == cells.end() && i < cells.size(); ++i) {
            const double one = parse_day(cells[i].text, *found).value_or(0);
            if (const double other = parse_day(cells[i].text, order).value_or(0); one != other) {
                raise(
                    fail(ErrorCode::invalid_time,
                         "line {}: the date \"{}\" is ambiguous: it may be {} or {}", cells[i].line,
                         cells[i].text, iso_date(one), iso_date(other))
                        .with_remedy(
                            {"time_format",
                             "Set the option `time_format` to the order of day, month and year"}));
            }
        }
        found = bad == cells.end() ? order : found;
    }
    return found.value_or(furthest);
}

inline TimeFormat find_time_format(const std::vector<Cell>& cells) {
    if (all_start_with_year(cells, 8)) {
        return TimeFormat::year_month_day;
    }
    if (all_start_with_year(cells, 6) && std::ranges::all_of(cells, [](const Cell& cell) {
            return parse_week(cell.text, false).has_value();
        })) {
        raise(
            fail(ErrorCode::invalid_time,
                 "line {}: the time \"{}\" is ambiguous: it may be a number, or a year and a week",
                 cells[0].line, cells[0].text)
                .with_remedy({"time_format", "Set the option `time_format`"}));
    }
    return looks_like_number(cells[0]) ? TimeFormat::number : find_date_order(cells);
}

inline double read_time(const Cell& cell, TimeFormat format, char decimal_mark) {
    const auto time = format == TimeFormat::number ? parse_number(cell.text, decimal_mark)
                                                   : parse_day(cell.text, format);
    if (!time) {
        raise(ErrorCode::invalid_time, "{}: \"{}\" is not {}",
              cell.line == 0 ? "the origin" : fmt::format("line {}", cell.line), excerpt(cell.text),
              format == TimeFormat::number
                  ? "a number, as the first time is"
                  : "a time: give numbers, or dates or ISO weeks that exist and are all written "
                    "alike, such as 2011-07-31 or 2011-W30");
    }
    return *time;
}

/// What to subtract from rising times.
inline double find_origin(const std::vector<double>& times, TimeFormat found,
                          const TableFormat& format) {
    if (!format.origin.empty()) {
        return read_time({format.origin, 0}, found, '.');
    }
    if (format.first_time) {
        return times.front() - *format.first_time;
    }
    const auto second = std::ranges::upper_bound(times, times.front());
    return found == TimeFormat::number
               ? 0
               : times.front() - (second == times.end() ? 1 : *second - times.front());
}

} // namespace odelith::detail

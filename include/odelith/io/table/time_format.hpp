#pragma once

#include <odelith/io/table/column_names.hpp>
#include <odelith/io/table/dates.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/table.hpp>
#include <odelith/io/table/time_parts.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

// Finds how a column writes its times.
namespace odelith::detail {

/// So many digits, starting with a recent year.
inline bool all_start_with_year(const std::vector<Cell>& cells, std::size_t digits) {
    return std::ranges::all_of(cells, [&](const Cell& cell) {
        return cell.text.size() == digits && all_digits(cell.text) &&
               ((cell.text >= "18" && cell.text < "21") || cell.text.starts_with("25"));
    });
}

inline bool all_weeks(const std::vector<Cell>& cells, Weeks system) {
    return std::ranges::all_of(
        cells, [&](const Cell& cell) { return week_period(cell.text, system).has_value(); });
}

inline bool all_months(const std::vector<Cell>& cells) {
    return std::ranges::all_of(cells,
                               [](const Cell& cell) { return parse_month(cell.text).has_value(); });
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
                raise(fail(ErrorCode::invalid_time,
                           "line {}: the date \"{}\" is ambiguous: it may be {} or {}",
                           cells[i].line, cells[i].text, iso_date(one), iso_date(other))
                          .with_remedy(table_remedy::date_order));
            }
        }
        found = bad == cells.end() ? order : found;
    }
    return found.value_or(furthest);
}

/// Nov-19 may be 19 November. It is a month if most rows are a month or a quarter apart, and
/// either the year changes or the column is said to hold months.
inline void check_short_years(const std::vector<Cell>& cells, bool said_to_be_months) {
    std::ptrdiff_t monthly_lead = 0;
    bool year_changes = false;
    std::optional<MonthLabel> before;
    for (const Cell& cell : cells) {
        const auto label = parse_month(cell.text);
        if (!label || label->short_year < 1 || label->short_year > 31) {
            return;
        }
        if (before && before->period != label->period) {
            monthly_lead += std::abs(label->period.start - before->period.start) < 93 ? 1 : -1;
            year_changes = year_changes || label->short_year != before->short_year;
        }
        before = label;
    }
    if (monthly_lead < 0 || !(said_to_be_months || (year_changes && monthly_lead > 0))) {
        refuse(ErrorCode::invalid_time, table_remedy::year_month,
               "line {}: \"{}\" is ambiguous: its number may be a year or a day", cells[0].line,
               cells[0].text);
    }
}

/// The range is 1970 to 2099. It leaves out the day numbers of R, Stata and SAS.
inline bool are_serial_days(const TableColumn& column, const TableFormat& format) {
    const bool dated = format.origin.empty() ? format.calendar || names_date(column.name)
                                             : looks_like_label(format.origin);
    return dated && !format.time_unit && std::ranges::all_of(column.cells, [](const Cell& cell) {
               const std::string_view whole =
                   std::string_view(cell.text).substr(0, cell.text.find_first_of(".,"));
               return whole.size() == 5 && all_digits(whole) && whole >= "25569" &&
                      whole <= "73050";
           });
}

inline TimeFormat format_of_numbers(const TableColumn& column, const TableFormat& format) {
    const std::vector<Cell>& cells = column.cells;
    const auto label = stated_label(column, format);
    if (all_start_with_year(cells, 8) && (cells[0].text < "21" || looks_like_date(cells[0].text))) {
        return TimeFormat::year_month_day;
    }
    if (all_start_with_year(cells, 6)) {
        if (label) {
            return label == TimeUnit::week ? TimeFormat::year_week : TimeFormat::year_month;
        }
        if (all_weeks(cells, Weeks::iso) || all_weeks(cells, Weeks::epidemiological)) {
            refuse(
                ErrorCode::invalid_time, table_remedy::time_format,
                "line {}: the time \"{}\" is ambiguous: it may be a number, or a year and a week{}",
                cells[0].line, cells[0].text, all_months(cells) ? " or a month" : "");
        }
    }
    const auto dotted_month = [](const Cell& cell) { // 11.2019
        return cell.text.size() == 7 && cell.text[2] == '.' && parse_year(cell.text.substr(3));
    };
    if (label == TimeUnit::month && std::ranges::all_of(cells, dotted_month)) {
        return TimeFormat::year_month;
    }
    return are_serial_days(column, format) ? TimeFormat::spreadsheet : TimeFormat::number;
}

/// Among dates, weeks are read as dates.
inline bool are_week_labels(const std::vector<Cell>& cells) {
    const auto whole_week = [](const Cell& cell) {
        const auto label = parse_week(cell.text);
        return label && label->weekday == 0;
    };
    return whole_week(cells[0]) && std::ranges::all_of(cells, [&](const Cell& cell) {
               return whole_week(cell) || !(parse_week(cell.text) || looks_like_date(cell.text));
           });
}

inline TimeFormat find_time_format(const TableColumn& column, const TableFormat& format) {
    const std::vector<Cell>& cells = column.cells;
    if (looks_like_number(cells[0].text)) {
        return format_of_numbers(column, format);
    }
    const auto label = stated_label(column, format);
    if (are_week_labels(cells)) {
        if (label == TimeUnit::week || parse_week(cells[0].text).value_or(WeekLabel{}).lettered) {
            return TimeFormat::year_week;
        }
        if (!label && !all_months(cells) &&
            (all_weeks(cells, Weeks::iso) || all_weeks(cells, Weeks::epidemiological))) {
            refuse(ErrorCode::invalid_time, table_remedy::time_format,
                   "line {}: times such as \"{}\" are not all months, but may be weeks",
                   cells[0].line, cells[0].text);
        }
    }
    if (parse_month(cells[0].text)) {
        check_short_years(cells, label == TimeUnit::month);
        return TimeFormat::year_month;
    }
    return find_date_order(cells);
}

} // namespace odelith::detail

#pragma once

#include <odelith/io/table/column_names.hpp>
#include <odelith/io/table/columns.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/periods.hpp>
#include <odelith/io/table/row_filter.hpp>
#include <odelith/io/table/table.hpp>
#include <odelith/io/table/timeline.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

// Signs that a table means something other than what was read.
namespace odelith::detail {

/// Weeks or months that start again each year cannot be put in order without it.
inline void check_against_years(const Table& table, const TableColumns& columns,
                                const Timeline& timeline) {
    const ColumnPlaces years =
        columns_of_unit(table, columns_left(table, columns.used), TimeUnit::year);
    if (years.empty()) {
        return;
    }
    std::map<int, std::pair<TimedRow, TimedRow>> extremes;
    for (const TimedRow& row : timeline.rows) { // which are in order
        if (const auto year = parse_year(table.cell(table.rows[row.place], years[0]))) {
            extremes.try_emplace(*year, row, row).first->second.second = row;
        }
    }
    const auto clash = std::ranges::adjacent_find(extremes, [](const auto& a, const auto& b) {
        return b.second.first.time <= a.second.second.time;
    });
    if (clash != extremes.end()) {
        refuse(ErrorCode::invalid_time, table_remedy::time_parts,
               R"(after line {}, "{}" starts again in a later year, so the time is "{}+{}")",
               clash->second.second.line, excerpt(columns.time.name), excerpt(table.name(years[0])),
               excerpt(columns.time.name));
    }
}

inline void doubt_new_year(const TableColumn& column, TimeUnit unit,
                           std::vector<Warning>& warnings) {
    const auto last = std::ranges::adjacent_find(column.cells, [&](const Cell& a, const Cell& b) {
        const int part = parse_part(a.text).value_or(0);
        return parse_part(b.text) == 1 &&
               (unit == TimeUnit::week ? part == 52 || part == 53 : part == 12);
    });
    if (last != column.cells.end()) {
        warnings.push_back(doubt(WarningCode::assumed_reading, table_remedy::time_parts,
                                 "after line {} the {}s start again at 1, but with no year they "
                                 "were put in order of number",
                                 last->line, unit_name(unit)));
    }
}

inline void doubt_numbers(const Table& table, const TableColumns& columns, const Timeline& timeline,
                          const TableFormat& format, std::vector<Warning>& warnings) {
    const TimeUnit named = named_unit(columns.time.name).value_or(TimeUnit::day);
    if (const TimeUnit unit = format.time_unit.value_or(named);
        (unit == TimeUnit::week || unit == TimeUnit::month) && !columns.used.empty()) {
        check_against_years(table, columns, timeline);
        doubt_new_year(columns.time, unit, warnings);
    }
    const bool on_calendar = model_unit_of(format) == named && !all_years(columns.time);
    if (named != TimeUnit::day && !format.time_unit && !format.model_unit && !on_calendar) {
        warnings.push_back(doubt(
            WarningCode::assumed_reading, table_remedy::time_unit,
            R"(the numbers in the column "{}" were taken as the model's time, as they are, though they seem to be {}s)",
            excerpt(columns.time.name), unit_name(named)));
    }
}

/// Among weeks, 2020-03 is a week, which only a table that writes its weeks so makes plain.
inline void doubt_weeks_in_options(const TableColumns& columns, const Timeline& timeline,
                                   const TableFormat& format, std::vector<Warning>& warnings) {
    if (timeline.label != TimeUnit::week ||
        !(columns.joined ||
          parse_week(columns.time.cells[0].text).value_or(WeekLabel{}).lettered)) {
        return;
    }
    const auto check = [&](const std::string& text, const RemedyText& remedy) {
        if (const auto label = parse_week(text); label && !label->lettered && parse_month(text)) {
            warnings.push_back(doubt(WarningCode::assumed_reading, remedy,
                                     "`{}` is {}, which was taken as a week. Write a week as "
                                     "2020-W03, and a month as Mar 2020",
                                     remedy.option, excerpt(text)));
        }
    };
    check(format.from, table_remedy::from);
    check(format.to, table_remedy::to);
    check(format.origin, table_remedy::origin);
}

/// Whether a row's date decides on which days the model must have its cases. Without an origin,
/// time 0 moves with the reading.
inline bool dates_place_periods(const Timeline& timeline, const TableFormat& format) {
    if (!timeline.dates || format.period || (!format.calendar && format.origin.empty())) {
        return false;
    }
    const std::vector<double> times = distinct_times(timeline.rows);
    const auto within_a_day = [](double one, double next) { return next - one <= 1; };
    return times.size() > 1 && std::ranges::adjacent_find(times, within_a_day) == times.end();
}

inline void doubt_periods(const TableColumns& columns, const Timeline& timeline,
                          const TableFormat& format, std::vector<Warning>& warnings) {
    if (!format.cumulative && names_running_total(columns.value.name)) {
        warnings.push_back(
            doubt(WarningCode::unclear_period, table_remedy::cumulative,
                  R"(the column "{}" seems to hold running totals, but was taken as it is)",
                  excerpt(columns.value.name)));
    }
    if (timeline.periods || format.dated != Dated::detect) {
        return;
    }
    const bool firsts = timeline.rows.size() > 1 && timeline.all_start_months();
    const bool named = names_start(columns.time.name);
    if (firsts || named || (!format.cumulative && dates_place_periods(timeline, format))) {
        warnings.push_back(
            doubt(WarningCode::unclear_period, table_remedy::dated,
                  R"(each time in the column "{}" was taken as the end of its period, though {})",
                  excerpt(columns.time.name),
                  firsts  ? "all are the first of a month"
                  : named ? "the name suggests the start"
                          : "it may be the start"));
    }
}

/// Replicates are kept in silence. Totals of one time cannot be subtracted.
inline void doubt_repeats(const Table& table, const TableColumns& columns, const Timeline& timeline,
                          const TableFormat& format, std::vector<Warning>& warnings) {
    const auto& rows = timeline.rows;
    constexpr int most_pairs = 8; // each may take a pass over the table
    int pairs = 0;
    for (std::size_t i = 1; i < rows.size() && pairs < most_pairs; ++i) {
        const TimedRow& one = rows[i - 1];
        if (one.time != rows[i].time) {
            continue;
        }
        ++pairs;
        const std::size_t column = columns.used.empty()
                                       ? no_column
                                       : telling_column(table, table.rows[one.place],
                                                        table.rows[rows[i].place], columns.used);
        std::string cause = text_of("lines {} and {} have the same time", one.line, rows[i].line);
        if (column != no_column) {
            cause += text_of(R"(, and the column "{}" tells them apart; it holds {})",
                             excerpt(table.name(column)), values_present(table, column));
        }
        if (format.cumulative) {
            refuse(ErrorCode::invalid_time, table_remedy::where,
                   "running totals must be of one series, but {}", cause);
        }
        if (column != no_column) {
            warnings.push_back(
                doubt(WarningCode::repeated_times, table_remedy::where, "{}", cause));
            return;
        }
    }
}

} // namespace odelith::detail

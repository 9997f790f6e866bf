#pragma once

#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/table.hpp>
#include <odelith/io/table/time_format.hpp>
#include <odelith/io/table/timeline.hpp>

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

// Reads a column of times whose format is known.
namespace odelith::detail {

inline const char* weeks_name(Weeks system) {
    return system == Weeks::iso ? "ISO weeks, from Monday" : "epidemiological weeks, from Sunday";
}

/// The systems agree but for a day, until one has a week 53 that the other lacks.
inline bool systems_space_alike(const std::vector<Cell>& cells) {
    const auto shift = [](const Cell& cell) {
        return week_period(cell.text, Weeks::iso).value_or(Period{}).start -
               week_period(cell.text, Weeks::epidemiological).value_or(Period{}).start;
    };
    const double first = shift(cells[0]);
    return std::ranges::all_of(cells, [&](const Cell& cell) { return shift(cell) == first; });
}

inline Weeks find_week_system(const TableColumn& column, const TableFormat& format,
                              std::vector<Warning>& warnings) {
    if (format.weeks != Weeks::detect) {
        return format.weeks;
    }
    const bool iso = all_weeks(column.cells, Weeks::iso);
    const bool epidemiological = all_weeks(column.cells, Weeks::epidemiological);
    const bool named = names_epidemiological_week(column.name);
    const Weeks system =
        (iso == epidemiological ? named : epidemiological) ? Weeks::epidemiological : Weeks::iso;
    if (iso && (epidemiological ? !systems_space_alike(column.cells) : named)) {
        warnings.push_back(doubt(
            WarningCode::assumed_reading, table_remedy::weeks,
            R"(the column "{}" was taken for {}; the other system has its week 53 in another year)",
            excerpt(column.name), weeks_name(system)));
    }
    return system;
}

inline Period read_label(const Cell& cell, TimeUnit label, Weeks system) {
    if (label == TimeUnit::week) {
        if (const auto week = week_period(cell.text, system)) {
            return *week;
        }
        const bool in_other =
            week_period(cell.text, system == Weeks::iso ? Weeks::epidemiological : Weeks::iso)
                .has_value();
        refuse(ErrorCode::invalid_time, in_other ? table_remedy::weeks : RemedyText{},
               "line {}: \"{}\" is not one of the {}", cell.line, excerpt(cell.text),
               weeks_name(system));
    }
    if (const auto year = year_period(cell.text); year && label == TimeUnit::year) {
        return *year;
    }
    const auto month = parse_month(cell.text);
    if (!month) {
        raise(ErrorCode::invalid_time,
              "line {}: \"{}\" is not a month, such as 2019-11 or Nov 2019", cell.line,
              excerpt(cell.text));
    }
    return month->period;
}

/// Before March 1900, spreadsheets disagree.
inline std::optional<double> parse_serial_day(std::string_view cell, char decimal_mark) {
    const double serial = parse_number(cell, decimal_mark).value_or(0);
    return serial >= 61 && serial < 2958466 ? std::optional(serial - 25569) : std::nullopt;
}

inline double read_time(const Cell& cell, TimeFormat format, char decimal_mark) {
    const auto time = format == TimeFormat::number ? parse_number(cell.text, decimal_mark)
                      : format == TimeFormat::spreadsheet
                          ? parse_serial_day(cell.text, decimal_mark)
                          : parse_day(cell.text, format);
    if (!time) {
        raise(ErrorCode::invalid_time, "line {}: \"{}\" is not {}", cell.line, excerpt(cell.text),
              format == TimeFormat::number ? "a number, as the first time is"
              : format == TimeFormat::spreadsheet
                  ? "a spreadsheet's day number"
                  : "a time: give numbers, or dates or ISO weeks that exist and are all written "
                    "alike, such as 2011-07-31 or 2011-W30");
    }
    return *time;
}

inline std::optional<TimeUnit> label_of(const TableColumn& column, TimeFormat found,
                                        const TableFormat& format) {
    if (found == TimeFormat::year_month) {
        return TimeUnit::month;
    }
    if (found == TimeFormat::year_week && are_week_labels(column.cells)) {
        return TimeUnit::week;
    }
    const auto unit = format.time_unit || format.model_unit ? format.time_unit : format.period;
    return found == TimeFormat::number && unit == TimeUnit::year && all_years(column)
               ? unit
               : std::nullopt;
}

inline void check_options_suit(const Timeline& timeline, const TableColumn& column,
                               const TableFormat& format) {
    const Cell& first = column.cells[0];
    if (format.time_unit && timeline.format != TimeFormat::number) {
        refuse(ErrorCode::invalid_input, table_remedy::model_unit,
               "line {}: \"{}\" is on the calendar, but `time_unit` says what plain numbers count",
               first.line, excerpt(first.text));
    }
    if (timeline.label && format.period && timeline.label != format.period) {
        refuse(ErrorCode::invalid_input, table_remedy::other_period,
               "line {}: \"{}\" is a {}, not a {}", first.line, excerpt(first.text),
               unit_name(*timeline.label), unit_name(*format.period));
    }
    for (const Cell& cell : column.cells) {
        if (format.weeks == Weeks::epidemiological && !timeline.label &&
            parse_week(cell.text).value_or(WeekLabel{}).lettered) {
            refuse(ErrorCode::invalid_time, table_remedy::weeks,
                   "line {}: among days, \"{}\" can only be an ISO week", cell.line, cell.text);
        }
    }
}

inline Timeline read_times(const TableColumn& column, TimeFormat found, char decimal_mark,
                           const TableFormat& format, std::vector<Warning>& warnings) {
    Timeline timeline{.format = found, .label = label_of(column, found, format)};
    timeline.periods = timeline.label.has_value();
    timeline.dates = found != TimeFormat::number || timeline.periods;
    timeline.unit = timeline.dates ? 1 : days_in(format.time_unit.value_or(model_unit_of(format)));
    timeline.weeks = timeline.label == TimeUnit::week ? find_week_system(column, format, warnings)
                                                      : format.weeks;
    check_options_suit(timeline, column, format);
    for (const Cell& cell : column.cells) {
        Period period;
        if (timeline.label) {
            period = read_label(cell, *timeline.label, timeline.weeks);
        } else {
            period.start = period.end = read_time(cell, found, decimal_mark);
        }
        timeline.rows.push_back({.time = period.end,
                                 .start = period.start,
                                 .line = cell.line,
                                 .place = timeline.rows.size()});
    }
    return timeline;
}

} // namespace odelith::detail

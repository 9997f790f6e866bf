#pragma once

#include <odelith/calendar/calendar.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/io/table/dates.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/periods.hpp>
#include <odelith/io/table/time_column.hpp>
#include <odelith/io/table/timeline.hpp>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

// Puts rows on the model's clock.
namespace odelith::detail {

/// The stretch that an option's text names in a table of dates. A day is left as its start.
inline std::optional<Period> parse_stretch(const std::string& text, const Timeline& timeline) {
    const auto label = parse_week(text);
    if (label && label->weekday == 0 && (label->lettered || timeline.label == TimeUnit::week)) {
        return week_period(text, timeline.weeks);
    }
    auto day = parse_day(text, text.size() == 8 && all_digits(text) && timeline.label
                                   ? TimeFormat::year_month_day
                                   : timeline.format);
    if (!day && timeline.format == TimeFormat::spreadsheet && text.size() >= 5 &&
        !looks_like_label(text)) {
        day = parse_serial_day(text, '.');
    }
    if (day) {
        return Period{*day, *day};
    }
    const auto month = parse_month(text);
    const bool sure = month && (timeline.label == TimeUnit::month ||
                                (month->short_year < 0 && !looks_like_number(text)));
    return sure ? std::optional(month->period) : std::nullopt;
}

/// The calendar that the options fix, whatever the rows are.
inline std::optional<Calendar> stated_calendar(const Timeline& timeline,
                                               const TableFormat& format) {
    if (format.origin.empty() || (!timeline.dates && looks_like_number(format.origin))) {
        return format.calendar;
    }
    if (!timeline.dates && !format.time_unit) {
        refuse(ErrorCode::invalid_time, table_remedy::time_unit,
               "the origin: \"{}\" is not a number, as the first time is", excerpt(format.origin));
    }
    auto stretch = parse_stretch(format.origin, timeline);
    stretch = stretch || !timeline.label ? stretch : year_period(format.origin);
    if (!stretch) {
        refuse(ErrorCode::invalid_time, table_remedy::origin,
               "the origin: \"{}\" is not a time: write it as the table does, or as 2011-07-31",
               excerpt(format.origin));
    }
    // A week as the origin has the time 0, as its row would. Among dates that is its Sunday.
    const bool week = stretch->end - stretch->start == 7;
    const double origin = week ? stretch->end - (timeline.periods ? 0 : 1) : stretch->start;
    return Calendar(Clock{.origin = origin, .unit = days_in(model_unit_of(format))});
}

inline double default_origin(const Timeline& timeline, bool week_column) {
    const std::vector<double> times = distinct_times(timeline.rows);
    const double interval_before = times[0] - (times.size() == 1 ? 1 : times[1] - times[0]);
    if (!timeline.periods) {
        return interval_before;
    }
    const double start = std::ranges::min(timeline.rows, {}, &TimedRow::start).start;
    return week_column ? std::min(start, interval_before) : start;
}

/// Time 0, in the terms of the timeline.
inline double find_origin(const Timeline& timeline, const std::optional<Calendar>& stated,
                          bool week_column, const TableFormat& format) {
    if (stated) {
        return timeline.dates ? stated->clock().origin : 0;
    }
    if (!format.origin.empty()) {
        const auto number = parse_number(format.origin, '.');
        if (!number) {
            refuse(ErrorCode::invalid_time, table_remedy::origin,
                   "the origin: \"{}\" is not a number with a decimal point",
                   excerpt(format.origin));
        }
        return *number;
    }
    if (format.first_time) {
        return timeline.rows[0].time -
               (*format.first_time * (days_in(model_unit_of(format)) / timeline.unit));
    }
    return timeline.dates ? default_origin(timeline, week_column) : 0;
}

/// `week_column` says that one column names weeks. With a date as the origin, the time of such an
/// ISO week is its Sunday.
inline void put_on_clock(const Timeline& timeline, const std::optional<Calendar>& stated,
                         bool week_column, const TableFormat& format, Observations& data) {
    const double origin = find_origin(timeline, stated, week_column, format);
    const double unit = days_in(model_unit_of(format));
    const auto on_clock = [&](double time) {
        return unit == timeline.unit ? time - origin : (time - origin) * timeline.unit / unit;
    };
    const bool sundays = week_column && timeline.weeks != Weeks::epidemiological &&
                         !format.origin.empty() && !week_period(format.origin, Weeks::iso);
    for (const TimedRow& row : timeline.rows) {
        const Period period{on_clock(row.start), on_clock(row.time)};
        if (!is_finite(period.end) ||
            (timeline.periods && !(is_finite(period.start) && period.start < period.end))) {
            raise(ErrorCode::invalid_time, "line {}: a time is too far from the origin", row.line);
        }
        data.times.push_back(sundays ? on_clock(row.time - 1) : period.end);
        if (timeline.periods) {
            data.periods.push_back(period);
        }
    }
    if (timeline.time_before) {
        data.time_before = on_clock(*timeline.time_before);
    }
    data.calendar = timeline.dates ? Calendar(Clock{.origin = origin, .unit = unit}) : stated;
    if (data.calendar) {
        data.time_name = data.calendar->time_name();
    } else if (unit != timeline.unit) {
        data.time_name = text_of("{}s", unit_name(model_unit_of(format)));
    }
}

} // namespace odelith::detail

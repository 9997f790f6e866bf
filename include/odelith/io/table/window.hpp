#pragma once

#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/origin.hpp>
#include <odelith/io/table/timeline.hpp>

#include <optional>
#include <string>

// Keeps the rows between `from` and `to`.
namespace odelith::detail {

/// What a bound covers, in the terms of the timeline: a whole day or more, or else an instant.
inline Period read_bound(const std::string& text, const RemedyText& remedy,
                         const Timeline& timeline, const std::optional<Calendar>& calendar) {
    const auto number = parse_number(text, '.');
    if (number && !timeline.dates) {
        return {*number, *number};
    }
    auto stretch = parse_stretch(text, timeline);
    if (const auto year = year_period(text)) {
        if (calendar && timeline.label != TimeUnit::year) {
            refuse(ErrorCode::invalid_time, remedy,
                   "`{}` is ambiguous: {} may be a year or a time of the model; write a date",
                   remedy.option, text);
        }
        stretch = year;
    }
    if (!stretch && number && calendar) {
        const double day = calendar->clock().origin + (*number * calendar->clock().unit);
        return {day, day};
    }
    if (!stretch) {
        refuse(ErrorCode::invalid_time, remedy,
               "`{}` is \"{}\", but must be a date such as 2011-07-31, or a number if the times "
               "are numbers or have a stated origin",
               remedy.option, excerpt(text));
    }
    stretch->end += stretch->start == stretch->end && text.find(':') == std::string::npos ? 1 : 0;
    if (timeline.dates) {
        return *stretch;
    }
    if (!calendar) {
        refuse(ErrorCode::invalid_time, remedy,
               "`{}` is a date, but the times are numbers with no calendar", remedy.option);
    }
    const double origin = calendar->clock().origin;
    return {(stretch->start - origin) / timeline.unit, (stretch->end - origin) / timeline.unit};
}

/// A row without a period counts from the row before it, even if that is outside the window.
inline void note_time_before(Timeline& timeline, double from) {
    for (const TimedRow& row : timeline.rows) {
        if (!timeline.periods && row.time < from) {
            timeline.time_before = row.time;
        }
    }
}

inline void keep_window(Timeline& timeline, const std::optional<Calendar>& calendar,
                        const TableFormat& format) {
    // From week 2 to week 4 are three weeks: such numbers are compared as the table has them.
    const auto by_number = [&](const std::string& bound) {
        return !timeline.dates && counts_periods(format) && looks_like_number(bound);
    };
    const bool starts_given = format.dated == Dated::start;
    if (!format.from.empty()) {
        const double from = read_bound(format.from, table_remedy::from, timeline, calendar).start;
        const bool by_start = timeline.periods && (starts_given || !by_number(format.from));
        const TimedRow last = timeline.rows.back();
        note_time_before(timeline, from);
        std::erase_if(timeline.rows, [&](const TimedRow& row) {
            return (by_start ? row.start : row.time) < from;
        });
        if (timeline.rows.empty()) {
            refuse(ErrorCode::invalid_time, table_remedy::from,
                   "no row lies wholly after {}; the last is on line {}", excerpt(format.from),
                   last.line);
        }
    }
    if (!format.to.empty()) {
        const Period to = read_bound(format.to, table_remedy::to, timeline, calendar);
        const bool by_start = starts_given && by_number(format.to);
        const bool open = !timeline.periods && to.start < to.end; // midnight is the next day's
        const TimedRow first = timeline.rows[0];
        std::erase_if(timeline.rows, [&](const TimedRow& row) {
            return open ? row.time >= to.end : (by_start ? row.start : row.time) > to.end;
        });
        if (timeline.rows.empty()) {
            refuse(ErrorCode::invalid_time, table_remedy::to,
                   "no row in the window lies wholly before the end of {}; the first is on line {}",
                   excerpt(format.to), first.line);
        }
    }
}

} // namespace odelith::detail

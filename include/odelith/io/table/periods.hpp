#pragma once

#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/timeline.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <set>
#include <vector>

// Gives each row the period that it covers.
namespace odelith::detail {

inline std::vector<double> distinct_times(const std::vector<TimedRow>& rows) {
    std::vector<double> times;
    for (const TimedRow& row : rows) {
        if (times.empty() || times.back() != row.time) {
            times.push_back(row.time);
        }
    }
    return times;
}

/// How far a row may be from the length of its period: a year's end may shift a day or two.
inline double slip_allowed(const Timeline& timeline, TimeUnit period) {
    return std::min(0.3 * days_in(period), 7.0) / timeline.unit;
}

inline double end_of_day(const Timeline& timeline, double time) {
    return timeline.dates ? std::floor(time) + 1 : timeline.after(time, TimeUnit::day, 1);
}

/// An end is the last day of its period, unless the ends are mostly the next rows' starts.
inline bool ends_are_inclusive(const Timeline& timeline, std::size_t count, Dated dated) {
    if (dated == Dated::end || dated == Dated::last_day) {
        return dated == Dated::last_day;
    }
    std::set<double> starts;
    for (std::size_t i = 0; i < count; ++i) {
        starts.insert(timeline.rows[i].time);
    }
    std::ptrdiff_t lead = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const double end = timeline.rows[count + i].time;
        if (end == timeline.rows[i].time) {
            return true;
        }
        lead += starts.contains(end) ? -1 : starts.contains(end + 1) ? 1 : 0;
    }
    return lead > 0 || (lead == 0 && timeline.dates);
}

/// The first half of the rows are the starts, and the second the ends.
inline void pair_starts_and_ends(Timeline& timeline, const TableFormat& format) {
    const std::size_t count = timeline.rows.size() / 2;
    const bool inclusive = !timeline.label && ends_are_inclusive(timeline, count, format.dated);
    const bool whole_days = std::ranges::all_of(
        timeline.rows, [](const TimedRow& row) { return row.time == std::floor(row.time); });
    for (std::size_t i = 0; i < count; ++i) {
        TimedRow& row = timeline.rows[i];
        row.time = timeline.rows[count + i].time;
        if (inclusive && (whole_days || format.dated == Dated::last_day)) {
            row.time = std::floor(row.time) + 1;
        } else if (timeline.dates && std::ceil(row.time) - row.time < 1e-3) {
            row.time = std::ceil(row.time); // 23:59
        }
        if (!(row.start < row.time)) {
            refuse(ErrorCode::invalid_time, table_remedy::time_parts,
                   "line {}: the period does not end after it starts", row.line);
        }
        if (inclusive && !timeline.dates && counts_periods(format)) { // week 1 is from 0 to 1
            row.start -= 1;
            row.time -= 1;
        }
    }
    timeline.rows.resize(count);
    timeline.periods = true;
}

/// Where rows nearly meet, the side that the table gave holds. If most do not meet, the period is
/// wrong, and nothing is mended but rounding.
inline void mend_slips(Timeline& timeline, TimeUnit period, bool starts_given) {
    const std::vector<TimedRow> rows = timeline.rows;
    const double rounding = 1e-6 * timeline.length_of(period);
    double allowed = slip_allowed(timeline, period);
    std::vector<std::size_t> firsts; // of each run of rows with one time
    std::size_t slips = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (i == 0 || rows[i].time != rows[i - 1].time) {
            firsts.push_back(i);
            const double slip = i == 0 ? 0 : std::abs(rows[i].start - rows[i - 1].time);
            slips += slip > rounding && slip <= allowed ? 1U : 0U;
        }
    }
    allowed = slips > 2 && 2 * slips >= firsts.size() ? rounding : allowed;
    firsts.push_back(rows.size());
    for (std::size_t k = 1; k + 1 < firsts.size(); ++k) {
        const double end = rows[firsts[k] - 1].time;
        const double start = rows[firsts[k]].start;
        const std::size_t moved = starts_given ? k - 1 : k;
        for (std::size_t i = firsts[moved];
             std::abs(start - end) <= allowed && i < firsts[moved + 1]; ++i) {
            (starts_given ? timeline.rows[i].time : timeline.rows[i].start) =
                starts_given ? start : end;
        }
    }
}

inline void cover_stated_period(Timeline& timeline, TimeUnit period, Dated dated) {
    // Counted from the last day of a short month, the next would end too soon.
    const double shift = period >= TimeUnit::month && timeline.all_start_months(1) ? 1 : 0;
    for (TimedRow& row : timeline.rows) {
        const bool starts = dated == Dated::start;
        const double other = timeline.after(row.time + shift, period, starts ? 1 : -1) - shift;
        row.start = starts ? row.time : other;
        row.time = starts ? other : row.time;
    }
    mend_slips(timeline, period, dated == Dated::start);
}

/// Each row reaches to its neighbour. The one without is as long as the one beside it.
inline void cover_intervals(Timeline& timeline, bool starts) {
    std::vector<double> times = distinct_times(timeline.rows);
    const std::size_t count = times.size();
    double outer = 0;
    if (timeline.all_start_months()) {
        double step = count == 1 ? 31 : times[1] - times[0];
        for (std::size_t i = 1; i < count; ++i) {
            step = std::min(step, times[i] - times[i - 1]);
        }
        const auto months = static_cast<int>(std::round(step / days_in(TimeUnit::month)));
        outer = starts ? add_months(times.back(), months) : add_months(times[0], -months);
    } else if (count == 1) {
        refuse(ErrorCode::invalid_time, table_remedy::period,
               "line {}: one time does not show how long a row is", timeline.rows[0].line);
    } else {
        outer = starts ? times.back() + (times.back() - times[count - 2])
                       : times[0] - (times[1] - times[0]);
    }
    times.insert(starts ? times.end() : times.begin(), outer);
    std::size_t k = 0;
    for (TimedRow& row : timeline.rows) {
        k += row.time != times[starts ? k : k + 1] ? 1U : 0U;
        row.start = times[k];
        row.time = times[k + 1];
    }
}

/// For rows in order that have only a date or a number, if the options say what they cover.
inline void cover_periods(Timeline& timeline, const TableFormat& format) {
    const auto period = format.period || !counts_periods(format) ? format.period : format.time_unit;
    Dated dated = format.dated;
    if (timeline.periods || (!period && dated == Dated::detect && !format.cumulative)) {
        return;
    }
    if (dated == Dated::detect && period >= TimeUnit::month) {
        if (timeline.all_start_months()) {
            refuse(ErrorCode::invalid_time, table_remedy::dated,
                   "line {}: {} may start its period or end it", timeline.rows[0].line,
                   iso_date(timeline.rows[0].time));
        }
        dated = timeline.all_start_months(1) ? Dated::last_day : dated;
    }
    const bool to_midnight = dated == Dated::last_day && !counts_periods(format);
    for (TimedRow& row : timeline.rows) {
        row.time = to_midnight ? end_of_day(timeline, row.time) : row.time;
    }
    if (period) {
        cover_stated_period(timeline, *period, dated);
    } else {
        cover_intervals(timeline, dated == Dated::start);
    }
    timeline.periods = true;
}

} // namespace odelith::detail

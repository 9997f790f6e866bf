#pragma once

#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/periods.hpp>
#include <odelith/io/table/timeline.hpp>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

// Periods that overlap, and periods that are absent.
namespace odelith::detail {

inline void check_period_lengths(const Timeline& timeline, TimeUnit period) {
    for (const TimedRow& row : timeline.rows) {
        if (std::abs(row.time - timeline.after(row.start, period, 1)) >
            slip_allowed(timeline, period) + (period == TimeUnit::month ? 3 / timeline.unit : 0)) {
            refuse(ErrorCode::invalid_time, table_remedy::other_period,
                   "line {} covers {:g} days, which is not a {}", row.line,
                   (row.time - row.start) * timeline.unit, unit_name(period));
        }
    }
}

/// Equal periods are repeats, not overlaps.
inline void check_overlaps(const Timeline& timeline, const TableFormat& format,
                           std::vector<Warning>& warnings) {
    const auto& rows = timeline.rows;
    const auto one = std::ranges::adjacent_find(rows, [](const TimedRow& a, const TimedRow& b) {
        return b.start < a.time && (a.start != b.start || a.time != b.time);
    });
    if (!timeline.periods || one == rows.end()) {
        return;
    }
    const TimedRow& other = *(one + 1);
    if (format.period) {
        refuse(ErrorCode::invalid_time,
               timeline.dates || format.time_unit ? table_remedy::other_period
                                                  : table_remedy::time_unit,
               "lines {} and {} overlap if each covers a {}", one->line, other.line,
               unit_name(*format.period));
    }
    warnings.push_back(doubt(
        WarningCode::unclear_period, table_remedy::where,
        "the periods of lines {} and {} overlap by {:g} days, so some cases may be counted twice",
        one->line, other.line, (one->time - std::max(one->start, other.start)) * timeline.unit));
}

/// They become rows with missing values.
inline void insert_absent_periods(Timeline& timeline, TimeUnit period) {
    constexpr double most = 100'000;
    double inserted = 0;
    std::vector<TimedRow> rows;
    for (const TimedRow& row : timeline.rows) {
        const double start = rows.empty() ? row.start : rows.back().time;
        const double absent =
            std::max(std::round((row.start - start) / timeline.length_of(period)), 0.0);
        inserted += absent;
        if (!(inserted <= most)) {
            refuse(ErrorCode::limit_reached, table_remedy::other_period,
                   "more than {} {}s are absent before line {}", most, unit_name(period), row.line);
        }
        for (int k = 1; k <= absent; ++k) {
            rows.push_back({.time = k == absent ? row.start : timeline.after(start, period, k),
                            .start = rows.back().time,
                            .line = row.line});
        }
        rows.push_back(row);
    }
    timeline.rows = std::move(rows);
}

} // namespace odelith::detail

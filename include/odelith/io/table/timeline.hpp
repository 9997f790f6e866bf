#pragma once

#include <odelith/calendar/days.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/io/table/table_format.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

// A table's rows as numbers, before they have an origin.
namespace odelith::detail {

inline constexpr double missing_value = std::numeric_limits<double>::quiet_NaN();

struct TimedRow {
    double time = 0; ///< The end of the period, if that is known.
    double start = 0;
    double value = missing_value;
    double trials = missing_value;
    std::size_t line = 0;
    std::size_t place = 0; ///< Among the table's rows.
};

/// Dates are in days since 1970, and numbers are as the column has them.
struct Timeline {
    std::vector<TimedRow> rows{};
    TimeFormat format = TimeFormat::number;
    bool dates = false;
    bool periods = false;            ///< Whether the rows' starts are known.
    std::optional<TimeUnit> label{}; ///< Set if each row names a week, a month or a year.
    Weeks weeks = Weeks::iso;
    double unit = 1;                     ///< The days in one unit of these times.
    std::optional<double> time_before{}; ///< Of the last row before the window.

    [[nodiscard]] double length_of(TimeUnit period) const { return days_in(period) / unit; }

    [[nodiscard]] double after(double time, TimeUnit period, int count) const {
        return dates ? add_periods(time, period, count) : time + (count * length_of(period));
    }

    /// Whether each time is so many days before the first of a month.
    [[nodiscard]] bool all_start_months(double days_later = 0) const {
        return dates && std::ranges::all_of(rows, [&](const TimedRow& row) {
                   return starts_month(row.time + days_later);
               });
    }
};

inline TimeUnit model_unit_of(const TableFormat& format) {
    return format.calendar ? format.calendar->unit() : format.model_unit.value_or(TimeUnit::day);
}

/// Numbers that count weeks or longer units each stand for a period.
inline bool counts_periods(const TableFormat& format) {
    return format.time_unit.value_or(TimeUnit::day) != TimeUnit::day;
}

} // namespace odelith::detail

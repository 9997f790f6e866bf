#pragma once

#include <odelith/calendar/calendar.hpp>

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith::detail {

/// The days between two on which a month starts, so many months apart and counted from a round
/// year.
inline std::vector<double> month_starts(double first, double last, int months) {
    const int year = int{date_of(first).year()};
    const double start =
        day_of(year - (months > 12 ? year % (months / 12) : 0), 1, 1).value_or(first);
    std::vector<double> days;
    for (int k = 0; add_months(start, k) <= last; k += months) {
        if (add_months(start, k) >= first) {
            days.push_back(add_months(start, k));
        }
    }
    return days;
}

/// gnuplot's list of at most so many marks between two times, at whole days, months or years. It is
/// empty for a stretch that is too short or too long for dates.
inline std::string date_tics(const Calendar& calendar, double low, double high, int most) {
    const auto [origin, unit] = calendar.clock();
    const double first = origin + (low * unit);
    const double last = origin + (high * unit);
    if (!(last - first >= 2 && first > -7e5 && last < 2.9e6)) {
        return "";
    }
    std::string tics;
    const auto add = [&, zero = origin, days = unit](double day, std::size_t letters) {
        tics += fmt::format("{}\"{}\" {}", tics.empty() ? "(" : ", ",
                            iso_date(day).substr(0, letters), (day - zero) / days);
    };
    for (const int days : {1, 2, 3, 7, 14, 21}) {
        if (last - first < days * most) {
            for (int k = 0; std::ceil(first) + (k * days) <= last; ++k) {
                add(std::ceil(first) + (k * days), 10);
            }
            return tics + ')';
        }
    }
    for (const int months : {1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 60'000}) {
        if (last - first < 30.44 * months * most) {
            for (const double day : month_starts(first, last, months)) {
                add(day, months < 12 ? 7 : 4);
            }
            break;
        }
    }
    return tics.empty() ? "" : tics + ')';
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/text.hpp>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace odelith {

/// As a unit, a year is 365.25 days, and a month a twelfth of that.
enum class TimeUnit : std::uint8_t { day, week, month, year };

/// How the weeks of a year are numbered. Week 1 is the first with four days in the year.
enum class Weeks : std::uint8_t {
    detect,
    iso,             ///< From Monday to Sunday.
    epidemiological, ///< From Sunday to Saturday, as in the CDC's MMWR.
};

// A `day` is an instant, in days since 1970.
namespace detail {

constexpr double days_in(TimeUnit unit) {
    return std::array{1.0, 7.0, 365.25 / 12, 365.25}[static_cast<std::size_t>(unit)];
}

constexpr const char* unit_name(TimeUnit unit) {
    return std::array{"day", "week", "month", "year"}[static_cast<std::size_t>(unit)];
}

inline double day_of(std::chrono::sys_days date) {
    return static_cast<double>(date.time_since_epoch().count());
}

/// Nothing if there is no such date.
inline std::optional<double> day_of(int year, int month, int day) {
    if (year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) {
        return std::nullopt;
    }
    const auto date = std::chrono::year(year) / month / day;
    return date.ok() ? std::optional(day_of(date)) : std::nullopt;
}

/// Days beyond the years that `std::chrono` can hold are moved in.
inline std::chrono::year_month_day date_of(double day) {
    const double held = std::isnan(day) ? 0 : std::clamp(std::floor(day), -1e7, 1e7);
    return std::chrono::sys_days(std::chrono::days(static_cast<int>(held)));
}

inline bool starts_month(double day) {
    return day == std::floor(day) && date_of(day).day() == std::chrono::day(1);
}

/// The same day of another month, or that month's last if it is too short.
inline double add_months(double day, int months) {
    const auto date = date_of(day);
    const auto moved = date + std::chrono::months(months);
    return day - day_of(date) +
           (moved.ok() ? day_of(moved) : day_of(moved.year() / moved.month() / std::chrono::last));
}

/// Months and years have their own lengths here.
inline double add_periods(double day, TimeUnit unit, int count) {
    return unit >= TimeUnit::month ? add_months(day, unit == TimeUnit::year ? 12 * count : count)
                                   : day + (count * days_in(unit));
}

/// Nothing if the year has no such week.
inline std::optional<double> week_start(int year, int week, Weeks system) {
    using namespace std::chrono;
    if (year < 0 || year > 9999 || week < 1 || week > 53) {
        return std::nullopt;
    }
    const weekday middle = system == Weeks::epidemiological ? Wednesday : Thursday;
    const double day = day_of(std::chrono::year(year) / January / middle[1]) + (7 * (week - 1));
    return int{date_of(day).year()} == year ? std::optional(day - 3) : std::nullopt;
}

inline std::string iso_date(double day) {
    const auto date = date_of(day);
    return text_of("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()},
                   unsigned{date.day()});
}

/// To the nearest second, and with no time of day at midnight.
inline std::string iso_instant(double day) {
    if (!(std::abs(day) < 1e7)) {
        return std::isnan(day) ? "nan" : day > 0 ? "inf" : "-inf";
    }
    const double seconds = std::round(day * 86400);
    const double whole = std::floor(seconds / 86400);
    const auto rest = static_cast<int>(seconds - (whole * 86400));
    return iso_date(whole) +
           (rest == 0 ? "" : text_of("T{:02}:{:02}:{:02}", rest / 3600, rest / 60 % 60, rest % 60));
}

} // namespace detail
} // namespace odelith

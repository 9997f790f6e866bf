#pragma once

#include <odelith/calendar/days.hpp>
#include <odelith/calendar/parse_date.hpp>
#include <odelith/core/clock.hpp>
#include <odelith/core/error.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace odelith {
namespace detail {

inline double read_iso_date(std::string_view date) {
    const std::string text = fold_case(date);
    const auto day =
        starts_with_year(text) ? parse_date(text, DateOrder::year_month_day) : std::nullopt;
    if (!day) {
        raise(ErrorCode::invalid_time,
              "\"{}\" is not a date that exists, written as 2020-03-01 or 2020-03-01T12:00", date);
    }
    std::string_view rest = text;
    if (const int year = take_figure(rest, 4).value_or(DatePart{}).value; is_buddhist_year(year)) {
        raise(ErrorCode::invalid_time,
              "the date \"{}\" is ambiguous: if its year is Buddhist, write {}", date, year - 543);
    }
    return *day;
}

} // namespace detail

/// Ties a model's time to dates. A date stands for the start of that day.
class Calendar {
  public:
    /// `origin` is the date of time 0.
    explicit Calendar(std::string_view origin, TimeUnit unit = TimeUnit::day)
        : clock_{.origin = detail::read_iso_date(origin), .unit = detail::days_in(unit)} {}
    explicit Calendar(const detail::Clock& clock) : clock_(clock) {}

    /// Takes 2020-03-01 or 2020-03-01T12:00, and throws an `Error` for other forms.
    [[nodiscard]] double time(std::string_view date) const {
        return (detail::read_iso_date(date) - clock_.origin) / clock_.unit;
    }

    /// To the nearest second, and with no time of day at midnight. Beyond some 27,000 years it is
    /// "inf" or "-inf".
    [[nodiscard]] std::string date(double t) const {
        return detail::iso_instant(clock_.origin + (t * clock_.unit));
    }

    /// Such as "days since 2020-01-01".
    [[nodiscard]] std::string time_name() const {
        return detail::text_of("{}s since {}", detail::unit_name(unit()), date(0));
    }

    [[nodiscard]] TimeUnit unit() const {
        for (const TimeUnit each : {TimeUnit::week, TimeUnit::month, TimeUnit::year}) {
            if (clock_.unit == detail::days_in(each)) {
                return each;
            }
        }
        return TimeUnit::day;
    }

    [[nodiscard]] const detail::Clock& clock() const { return clock_; }

    friend bool operator==(const Calendar&, const Calendar&) = default;

  private:
    detail::Clock clock_;
};

} // namespace odelith

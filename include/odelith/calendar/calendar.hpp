#pragma once

#include <odelith/core/clock.hpp>
#include <odelith/core/error.hpp>

#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace odelith {

/// As a unit, a year is 365.25 days, and a month a twelfth of that.
enum class TimeUnit : std::uint8_t { day, week, month, year };

/// Ties a model's time to dates. A date stands for the start of that day.
class Calendar {
  public:
    explicit Calendar(std::string_view origin, TimeUnit unit = TimeUnit::day);
    explicit Calendar(const detail::Clock& clock) : clock_(clock) {}

    [[nodiscard]] double time(std::string_view date) const;
    [[nodiscard]] std::string date(double t) const;
    [[nodiscard]] std::string time_name() const;
    [[nodiscard]] TimeUnit unit() const;
    [[nodiscard]] const detail::Clock& clock() const { return clock_; }

    friend bool operator==(const Calendar&, const Calendar&) = default;

  private:
    detail::Clock clock_;
};

} // namespace odelith

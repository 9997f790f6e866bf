#pragma once

#include <odelith/calendar/calendar.hpp>
#include <odelith/core/warning.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith {

/// The stretch of time over which cases were counted.
struct Period {
    double start = 0;
    double end = 0;

    friend bool operator==(const Period&, const Period&) = default;
};

/// Values measured at times, or counted over periods. A missing one is NaN.
struct Observations {
    std::vector<double> times{};
    std::vector<double> values{};
    std::string time_name = "time";
    std::string value_name = "observed";
    /// One for each time. If there are none, incidence counts from the time before.
    std::vector<Period> periods{};
    std::vector<double> trials{}; ///< For the binomial likelihood: how many were tested.
    std::optional<Calendar> calendar{};
    std::vector<Warning> table_warnings{}; ///< What `warnings()` returns.
    /// Without periods: the time of the row before the first, if a window has left one out.
    std::optional<double> time_before{};

    /// Reasons to doubt that the table was read as it was meant. A fit passes them on.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return table_warnings; }
    [[nodiscard]] std::vector<Warning> warnings() && { return std::move(table_warnings); }

    [[nodiscard]] std::size_t missing() const {
        return static_cast<std::size_t>(std::count_if(
            values.begin(), values.end(), [](double value) { return std::isnan(value); }));
    }
};

} // namespace odelith

#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace odelith {

enum class TimeFormat : std::uint8_t {
    detect,
    number,
    day_month_year,
    month_day_year,
    year_month_day,
    year_week
};

/// Which columns of a table to read, and the answers to whatever the file leaves open.
struct TableFormat {
    std::string time{};  ///< The names of two columns, in any letter case. A table of just two
    std::string value{}; ///< columns needs neither.

    /// The date or number that is time 0. Unset, numbers stay as they are, and dates count in days
    /// from one row's interval before the first.
    std::string origin{};
    std::optional<double> first_time =
        std::nullopt; ///< In place of an origin: the first row's time.

    TimeFormat time_format = TimeFormat::detect;
    std::optional<char> decimal_mark = std::nullopt;
    std::optional<char> delimiter = std::nullopt;
    std::size_t max_bytes = 16'000'000;
};

} // namespace odelith

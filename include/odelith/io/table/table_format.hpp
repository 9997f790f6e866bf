#pragma once

#include <odelith/calendar/calendar.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith {

enum class TimeFormat : std::uint8_t {
    detect,
    number,
    day_month_year,
    month_day_year,
    year_month_day,
    year_week,
    year_month,
    spreadsheet, ///< Serial day numbers: 43835 is 5 January 2020.
};

/// Where a row's date stands in the period that the row covers.
enum class Dated : std::uint8_t {
    detect,
    start,
    end,      ///< The period ends as that day starts.
    last_day, ///< The period ends as that day ends.
};

/// Which columns of a table to read, and the answers to whatever the file leaves open.
struct TableFormat {
    /// The names of two columns, in any letter case. A table of just two needs neither. The time
    /// may be in several: "year+week", "year+month", "year+month+day" or "start+end".
    std::string time{};
    std::string value{};

    /// The date or number that is time 0. Unset, numbers stay as they are, and dates count from the
    /// start of the first period, or else from one row's interval before the first.
    std::string origin{};
    std::optional<double> first_time =
        std::nullopt; ///< In place of an origin: the first row's time.

    TimeFormat time_format = TimeFormat::detect;
    std::optional<char> decimal_mark = std::nullopt;
    std::optional<char> delimiter = std::nullopt;
    std::size_t max_bytes = 16'000'000;

    /// Keeps the rows in which each of these columns holds that value.
    std::vector<std::pair<std::string, std::string>> where{};
    std::string from{}; ///< Keep the rows that lie wholly between these dates or numbers,
    std::string to{};   ///< both included.

    std::optional<TimeUnit> period = std::nullopt; ///< What each row covers.
    Dated dated = Dated::detect;
    Weeks weeks = Weeks::detect;
    std::optional<TimeUnit> time_unit = std::nullopt;  ///< What a column of plain numbers counts.
    std::optional<TimeUnit> model_unit = std::nullopt; ///< The model's unit of time; unset, a day.
    /// In place of `origin`, `first_time` and `model_unit`. Plain numbers are already on it.
    std::optional<Calendar> calendar = std::nullopt;

    bool cumulative = false;   ///< The values are running totals, and their differences are wanted.
    bool dash_is_zero = false; ///< Otherwise a dash is a missing value.
    std::string trials{};      ///< The column of how many were tested.
};

} // namespace odelith

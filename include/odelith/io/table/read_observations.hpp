#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/time_series.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/io/table/table_format.hpp>

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace odelith {

/// What a series does where a value is missing, a period is absent, or an interval is far longer
/// than the usual one.
enum class Gaps : std::uint8_t {
    refuse,
    interpolate,
    hold, ///< Keeps the value before.
    zero,
};

namespace detail {

template <class = void>
Observations parse_table(std::string_view bytes, const TableFormat& format);

template <class = void>
Observations read_table(const std::filesystem::path& path, const TableFormat& format);

template <class = void>
TimeSeries series_of(const Observations& data, Pieces shape, Gaps gaps);

} // namespace detail

/// Reads times and values from the bytes of a table, as people and spreadsheets save them, in order
/// of time. What is ambiguous or malformed throws an `Error` with its line.
inline Observations parse_observations(std::string_view bytes, const TableFormat& format = {}) {
    return detail::parse_table(bytes, format);
}

/// The same from a file, of which no more than the limit is ever read.
inline Observations read_observations(const std::filesystem::path& path,
                                      const TableFormat& format = {}) {
    return detail::read_table(path, format);
}

/// A series that forces a model. With periods, a constant piece starts with its period, and a
/// linear one has its value in the middle.
inline TimeSeries time_series(const Observations& data, Pieces pieces = Pieces::linear,
                              Gaps gaps = Gaps::refuse) {
    return detail::series_of(data, pieces, gaps);
}

/// A series has no warnings, so here a reading that had to be assumed is an error.
inline TimeSeries read_time_series(const std::filesystem::path& path,
                                   const TableFormat& format = {}, Pieces pieces = Pieces::linear,
                                   Gaps gaps = Gaps::refuse) {
    const Observations data = read_observations(path, format);
    for (const Warning& warning : data.warnings()) {
        const auto& option = warning.remedy.option;
        // A fall in running totals is a gap, which has its own rule.
        const bool assumed = warning.code == WarningCode::assumed_reading && option != "cumulative";
        const bool misplaced = warning.code == WarningCode::unclear_period &&
                               (option == "where" || (option == "dated" && format.period));
        if (assumed || misplaced) {
            detail::raise(Error(ErrorCode::invalid_input, path.string() + ": " + warning.cause(),
                                warning.remedy));
        }
    }
    return time_series(data, pieces, gaps);
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/io/table/read_observations_impl.hpp>
#endif

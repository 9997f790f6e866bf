#pragma once

#include <odelith/core/error.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/io/table/table_format.hpp>

#include <filesystem>
#include <string_view>

namespace odelith {
namespace detail {

template <class = void>
Observations parse_table(std::string_view bytes, const TableFormat& format);

template <class = void>
Observations read_table(const std::filesystem::path& path, const TableFormat& format);

} // namespace detail

/// Reads two columns from the bytes of a table, as people and spreadsheets save them, in order of
/// time. What is ambiguous or malformed throws an `Error` with its line.
inline Observations parse_observations(std::string_view bytes, const TableFormat& format = {}) {
    return detail::parse_table(bytes, format);
}

/// The same from a file, of which no more than the limit is ever read.
inline Observations read_observations(const std::filesystem::path& path,
                                      const TableFormat& format = {}) {
    return detail::read_table(path, format);
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/io/table/read_observations_impl.hpp>
#endif

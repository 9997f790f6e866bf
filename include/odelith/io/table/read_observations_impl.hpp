#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/core/sorting.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/io/table/columns.hpp>
#include <odelith/io/table/decoding.hpp>
#include <odelith/io/table/header.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/read_observations.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/io/table/table_format.hpp>
#include <odelith/io/table/time_column.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

namespace odelith::detail {

inline void check_format(const TableFormat& format) {
    if (format.decimal_mark.value_or('.') != '.' && format.decimal_mark != ',') {
        raise(ErrorCode::invalid_input, "the decimal mark must be . or ,");
    }
    if (std::string_view("\"\r\n ").find(format.delimiter.value_or(',')) !=
        std::string_view::npos) {
        raise(ErrorCode::invalid_input, "the delimiter cannot be a quote, a space or a line end");
    }
    if (format.first_time && (!format.origin.empty() || !is_finite(*format.first_time))) {
        raise(ErrorCode::invalid_input,
              "the first time must be finite, and cannot be given together with an origin");
    }
}

inline void check_size(std::size_t bytes, const TableFormat& format) {
    if (bytes > format.max_bytes) {
        raise(fail(ErrorCode::limit_reached, "the table is larger than the limit of {} bytes",
                   format.max_bytes)
                  .with_remedy({"max_bytes",
                                "Keep fewer rows or columns, or raise the option `max_bytes`"}));
    }
}

inline char decimal_mark_of(const TwoColumns& columns, bool numeric_times, char delimiter) {
    std::vector<const Cell*> cells;
    for (std::size_t i = 0; i < columns.values.size(); ++i) {
        cells.push_back(&columns.values[i]);
        if (numeric_times) {
            cells.push_back(&columns.times[i]);
        }
    }
    return find_decimal_mark(cells, delimiter);
}

template <class>
Observations parse_table(std::string_view bytes, const TableFormat& format) {
    check_format(format);
    check_size(bytes.size(), format);
    const std::string text = decode_text(bytes);
    const Records header = find_header(text, format);
    constexpr std::size_t none = std::string::npos;
    const std::size_t named_value =
        format.value.empty() ? none : find_column(header, format.value, none, "value");
    const std::size_t time = find_column(header, format.time, named_value, "time");
    const std::size_t value = find_column(header, format.value, time, "value");
    if (time == value) {
        raise(ErrorCode::invalid_input, "the time and the value cannot be the same column");
    }
    const TwoColumns columns = take_columns(header, time, value);
    const TimeFormat kind = format.time_format == TimeFormat::detect
                                ? find_time_format(columns.times)
                                : format.time_format;
    const char mark = format.decimal_mark ? *format.decimal_mark
                                          : decimal_mark_of(columns, kind == TimeFormat::number,
                                                            header.delimiter());

    std::vector<std::pair<double, double>> rows;
    for (std::size_t i = 0; i < columns.times.size(); ++i) {
        const double t = read_time(columns.times[i], kind, mark);
        rows.emplace_back(t, is_missing(columns.values[i].text)
                                 ? std::numeric_limits<double>::quiet_NaN()
                                 : read_number(columns.values[i], mark));
    }
    sort_stably(rows, &std::pair<double, double>::first);
    Observations data{.time_name = header.cells[time], .value_name = header.cells[value]};
    for (const auto& [t, observed] : rows) {
        data.times.push_back(t);
        data.values.push_back(observed);
    }
    const double origin = find_origin(data.times, kind, format);
    for (double& t : data.times) {
        t -= origin;
        if (!is_finite(t)) {
            raise(ErrorCode::invalid_time, "a time is too far from the origin");
        }
    }
    if (kind != TimeFormat::number) {
        data.time_name = "days since " + iso_date(std::clamp(origin, -7e5, 2e6));
    }
    return data;
}

template <class>
Observations read_table(const std::filesystem::path& path, const TableFormat& format) {
    std::string bytes;
    {
        errno = 0;
        std::ifstream file(path, std::ios::binary);
        std::array<char, 65536> piece{};
        while (file && bytes.size() <= format.max_bytes) {
            bytes.append(piece.data(),
                         static_cast<std::size_t>(file.read(piece.data(), piece.size()).gcount()));
        }
        if (!file && !file.eof()) {
            raise(ErrorCode::io, "cannot read {}: {}", path.string(),
                  std::generic_category().message(errno != 0 ? errno : EIO));
        }
    }
#if defined(__cpp_exceptions)
    try {
        return parse_table(bytes, format);
    } catch (const Error& error) {
        raise(in_context(error, "{}: ", path.string()));
    }
#else
    return parse_table(bytes, format);
#endif
}

} // namespace odelith::detail

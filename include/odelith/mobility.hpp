#pragma once

#include <odelith/io/input_file.hpp>
#include <odelith/io/table/decoding.hpp>
#include <odelith/io/table/input_checks.hpp>
#include <odelith/io/table/mobility_cells.hpp>
#include <odelith/io/table/mobility_format.hpp>
#include <odelith/io/table/mobility_header.hpp>
#include <odelith/io/table/mobility_values.hpp>
#include <odelith/models/mobility.hpp>
#include <odelith/odelith.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Reads the table of `models::Districts`.
namespace odelith {
namespace detail {

using MobilityEntries = std::vector<Mobility::Entry>;

inline std::vector<double> sums_by(std::size_t Mobility::Entry::* end,
                                   const MobilityEntries& entries, std::size_t size) {
    std::vector<double> sums(size);
    for (const Mobility::Entry& entry : entries) {
        sums[entry.*end] += entry.share;
    }
    return sums;
}

inline void check_shares(const MobilityEntries& entries, const DistrictNames& districts) {
    const std::size_t size = districts.names.size();
    const std::vector<double> sums = sums_by(&Mobility::Entry::from, entries, size);
    for (std::size_t i = 0; i < size; ++i) {
        if (adds_up_to_one(sums[i])) {
            continue;
        }
        const std::string cause = text_of("line {}: the shares from \"{}\" add up to {:.6g}, not 1",
                                          districts.lines[i], excerpt(districts.names[i]), sums[i]);
        if (std::ranges::all_of(sums_by(&Mobility::Entry::to, entries, size), adds_up_to_one)) {
            raise(ErrorCode::invalid_input,
                  "{}, though those to each district do; swap from and to, or rows and columns",
                  cause);
        }
        refuse(ErrorCode::invalid_input,
               {"normalise", "Include the time at home. For counts, percentages or rounded shares, "
                             "set the option `normalise`"},
               "{}", cause);
    }
}

inline void divide_by_sums(MobilityEntries& entries, const DistrictNames& districts) {
    const std::size_t size = districts.names.size();
    const std::vector<double> sums = sums_by(&Mobility::Entry::from, entries, size);
    std::vector<double> at_home(size);
    for (Mobility::Entry& entry : entries) {
        at_home[entry.from] += entry.from == entry.to ? entry.share : 0;
    }
    for (std::size_t i = 0; i < size; ++i) {
        if (at_home[i] == 0 || !std::isfinite(sums[i])) {
            raise(ErrorCode::invalid_input, "line {}: the values from \"{}\" {}",
                  districts.lines[i], excerpt(districts.names[i]),
                  at_home[i] == 0 ? "have none for staying at home; a table of trips alone does "
                                    "not give shares of time"
                                  : "are too large to add up");
        }
    }
    for (Mobility::Entry& entry : entries) {
        entry.share /= sums[entry.from];
    }
}

} // namespace detail

/// Reads the bytes of a square matrix with a row for each home district, or of a list of from, to
/// and share. What is ambiguous or malformed throws an `Error` with its line.
inline Mobility parse_mobility(std::string_view bytes, const MobilityFormat& format = {}) {
    detail::check_marks(format.decimal_mark, format.delimiter);
    detail::check_table_size(bytes.size(), format.max_bytes);
    const std::string text = detail::decode_text(bytes);
    const detail::MobilityHeader header = detail::find_mobility_header(text, format);
    const bool matrix = header.to == detail::no_column;
    if (matrix && format.normalise && detail::names_destination(header.row.cells[header.from])) {
        detail::raise(ErrorCode::invalid_input,
                      "line {}: the rows are headed \"{}\", but each must be a home district; swap "
                      "rows and columns, or change that heading",
                      header.row.line, header.row.cells[header.from]);
    }
    const detail::Table table = detail::take_rows(header.row);
    detail::MobilityCells found = matrix ? detail::matrix_cells(table, header.from)
                                         : detail::list_cells(table, header, format);
    const auto values = detail::mobility_values(found, header.row.delimiter(), format);
    detail::MobilityEntries entries;
    entries.reserve(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        entries.push_back({found.cells[i].from, found.cells[i].to, values[i]});
    }
    if (format.normalise) {
        detail::divide_by_sums(entries, found.districts);
    } else {
        detail::check_shares(entries, found.districts);
    }
    return {std::move(found.districts.names), std::move(entries)};
}

/// The same from a file, of which no more than the limit is ever read.
inline Mobility read_mobility(const std::filesystem::path& path,
                              const MobilityFormat& format = {}) {
    const std::string bytes = detail::read_bytes(path, format.max_bytes);
    return detail::naming_file(path, [&] { return parse_mobility(bytes, format); });
}

} // namespace odelith

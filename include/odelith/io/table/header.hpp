#pragma once

#include <odelith/core/names.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/records.hpp>
#include <odelith/io/table/table_format.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Finds a table's delimiter and its header, under whatever title there is.
namespace odelith::detail {

/// "In Bed", "in_bed" and "in-bed" are one name.
inline std::string plain_name(std::string_view name) {
    std::string plain = lower_case(name);
    for (std::size_t i = 0; i + 1 < plain.size(); ++i) {
        const bool latin_capital = plain[i] == '\xc3' && (plain[i + 1] & 0xe0) == 0x80;
        plain[i + 1] = latin_capital ? static_cast<char>(plain[i + 1] | 0x20) : plain[i + 1];
    }
    std::erase_if(
        plain, [](char c) { return std::string_view(" _-.#").find(c) != std::string_view::npos; });
    return plain;
}

inline std::vector<std::size_t> columns_named(const std::vector<std::string>& cells,
                                              std::string_view name) {
    const std::string wanted = plain_name(name);
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (!cells[i].empty() && plain_name(cells[i]) == wanted) {
            found.push_back(i);
        }
    }
    return found;
}

inline bool starts_with_digit(std::string_view cell) {
    const std::size_t first = cell.find_first_not_of("+-.,");
    return first != std::string_view::npos && is_digit(cell[first]);
}

/// The first row that holds the names, among the first hundred.
inline std::optional<Records> header_by_names(Records rows, const TableFormat& format) {
    const auto holds = [&](const std::string& name) {
        return name.empty() || !columns_named(rows.cells, name).empty();
    };
    for (int row = 0; row < 100 && rows.next(); ++row) {
        if (rows.fault == nullptr && rows.filled() >= 2 && holds(format.time) &&
            holds(format.value)) {
            return rows;
        }
    }
    return std::nullopt;
}

/// The last row of two or more words before the first that is mostly figures.
inline std::optional<Records> header_by_shape(Records rows) {
    std::optional<Records> words;
    for (int row = 0; row < 100 && rows.next(); ++row) {
        const auto figures = std::ranges::count_if(rows.cells, starts_with_digit);
        if (rows.fault == nullptr && rows.filled() >= 2 && figures == 0) {
            words = rows;
        } else if (figures > 0 && rows.cells.size() >= 2 && words) {
            return words;
        }
    }
    return words;
}

inline Records find_header(std::string_view text, const TableFormat& format) {
    // A comma comes last, as it also stands in numbers and in titles.
    const std::string delimiters = format.delimiter ? std::string(1, *format.delimiter) : "\t;|,";
    std::optional<Records> best;
    for (const char delimiter : delimiters) {
        if (!best && !(format.time.empty() && format.value.empty())) {
            best = header_by_names(Records(text, delimiter), format);
        }
    }
    const bool named = best.has_value();
    for (const char delimiter : delimiters) {
        // A title may happen to split at another delimiter, but the header is below it.
        if (auto found = named ? std::nullopt : header_by_shape(Records(text, delimiter));
            found && (!best || found->line > best->line)) {
            best = std::move(found);
        }
    }
    if (!best) {
        raise(ErrorCode::invalid_input, "{}",
              text.find_first_not_of(" \t\r\n") == std::string_view::npos
                  ? "it is empty"
                  : "no header was found: one of the first hundred rows must name the columns, "
                    "with commas, semicolons or tabs between them");
    }
    return *best;
}

/// The column of that name; with no name, the one of two that is not `taken`.
inline std::size_t find_column(const Records& header, const std::string& name, std::size_t taken,
                               const char* option) {
    std::vector<std::string> names;
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < header.cells.size(); ++i) {
        if (!header.cells[i].empty()) {
            names.push_back(excerpt(header.cells[i]));
            found.push_back(i);
        }
    }
    if (name.empty() && found.size() != 2) {
        names.resize(std::min<std::size_t>(names.size(), 70));
        raise(Error(ErrorCode::invalid_input,
                    text_of("line {}: the columns are {}", header.line, joined(names)),
                    {option, text_of("Choose one with the option `{}`", option)}));
    }
    if (name.empty()) {
        return found[0] == taken ? found[1] : found[0];
    }
    found = columns_named(header.cells, name);
    if (found.size() > 1) {
        raise(ErrorCode::invalid_input,
              "line {}: columns {} and {} are both named \"{}\"; rename one", header.line,
              found[0] + 1, found[1] + 1, name);
    }
    if (found.empty()) {
        raise(ErrorCode::unknown_name, "line {}: {}", header.line,
              unknown_name(names, name, "column").error().what());
    }
    return found[0];
}

} // namespace odelith::detail

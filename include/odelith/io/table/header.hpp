#pragma once

#include <odelith/core/names.hpp>
#include <odelith/io/table/dates.hpp>
#include <odelith/io/table/messages.hpp>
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
    std::string plain = fold_case(name);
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

/// "year+week" is two names, unless a column has that very one.
inline std::vector<std::string> time_names(const std::vector<std::string>& cells,
                                           const std::string& time) {
    if (!columns_named(cells, time).empty()) {
        return {time};
    }
    std::vector<std::string> names(1);
    for (const char c : time) {
        if (c == '+') {
            names.emplace_back();
        } else {
            names.back() += c;
        }
    }
    return names;
}

/// The first row that holds the names, among the first hundred.
inline std::optional<Records> header_by_names(Records rows, const TableFormat& format) {
    const auto holds = [&](const std::string& name) {
        return name.empty() || !columns_named(rows.cells, name).empty();
    };
    for (int row = 0; row < 100 && rows.next(); ++row) {
        if (rows.fault == nullptr && rows.filled() >= 2 &&
            std::ranges::all_of(time_names(rows.cells, format.time), holds) &&
            holds(format.value)) {
            return rows;
        }
    }
    return std::nullopt;
}

/// As in "Jan 2020,NA", where no cell starts with a digit.
inline bool is_month_without_value(const std::vector<std::string>& cells) {
    return std::ranges::count_if(cells, looks_like_label) == 1 &&
           std::ranges::any_of(cells, is_missing);
}

/// The last row of two or more words before the first that is mostly figures.
inline std::optional<Records> header_by_shape(Records rows) {
    std::optional<Records> words;
    for (int row = 0; row < 100 && rows.next(); ++row) {
        if (words && words->cells.size() == rows.cells.size() &&
            words->filled() == rows.cells.size() && is_month_without_value(rows.cells)) {
            return words;
        }
        const auto figures = std::ranges::count_if(rows.cells, starts_with_digit);
        const bool unnamed_index = !words && rows.cells.size() == 2 && rows.cells[0].empty();
        if (rows.fault == nullptr && (rows.filled() >= 2 || unnamed_index) && figures == 0) {
            words = rows;
        } else if (figures > 0 && rows.cells.size() >= 2 && words) {
            return words;
        }
    }
    return words;
}

/// A comma comes last, as it also stands in numbers and in titles.
inline std::string delimiters_of(const TableFormat& format) {
    return format.delimiter ? std::string(1, *format.delimiter) : "\t;|,";
}

inline std::optional<Records> find_header(std::string_view text, const TableFormat& format) {
    const std::string delimiters = delimiters_of(format);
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
    return best;
}

inline std::vector<std::string> column_names(const Records& header) {
    std::vector<std::string> names;
    for (const std::string& cell : header.cells) {
        if (!cell.empty()) {
            names.push_back(excerpt(cell));
        }
    }
    return names;
}

inline std::size_t find_column(const Records& header, const std::string& name,
                               const RemedyText& remedy) {
    const std::vector<std::size_t> found = columns_named(header.cells, name);
    if (found.size() > 1) {
        raise(ErrorCode::invalid_input,
              "line {}: columns {} and {} are both named \"{}\"; rename one", header.line,
              found[0] + 1, found[1] + 1, name);
    }
    if (found.empty()) {
        refuse(ErrorCode::unknown_name, remedy, "line {}: {}", header.line,
               unknown_name(column_names(header), name, "column").error().what());
    }
    return found[0];
}

} // namespace odelith::detail

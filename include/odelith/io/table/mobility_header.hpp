#pragma once

#include <odelith/io/table/header.hpp>
#include <odelith/io/table/mobility_format.hpp>
#include <odelith/io/table/table.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Finds the header of a mobility table, and whether it is that of a list or of a matrix.
namespace odelith::detail {

inline bool is_one_of(std::string_view name, std::string_view names) {
    return !name.empty() && names.find(' ' + plain_name(name) + ' ') != std::string_view::npos;
}

inline bool names_origin(std::string_view name) {
    return is_one_of(name, " from origin home residence source origen origem origine von asal ");
}

inline bool names_destination(std::string_view name) {
    return is_one_of(name, " to destination dest target destino nach tujuan ");
}

struct MobilityHeader {
    Records row;
    std::size_t from = no_column; ///< In a matrix, the column of names.
    std::size_t to = no_column;   ///< A matrix has none.
};

inline std::optional<MobilityHeader> list_header(const Records& row, const MobilityFormat& format) {
    const auto place = [&](const std::string& given, auto usual) {
        const auto matches = [&](const std::string& cell) {
            return given.empty() ? usual(cell) : plain_name(cell) == plain_name(given);
        };
        return std::ranges::count_if(row.cells, matches) == 1
                   ? static_cast<std::size_t>(std::ranges::find_if(row.cells, matches) -
                                              row.cells.begin())
                   : no_column;
    };
    MobilityHeader header{row, place(format.from, names_origin),
                          place(format.to, names_destination)};
    if (header.from == no_column || header.to == no_column || header.from == header.to ||
        row.filled() < 3) {
        return std::nullopt;
    }
    return header;
}

/// Names may be numbers, so a matrix shows in that a column below repeats names of its header: in
/// half of the first rows or more, so that a slip in one name is reported as such.
inline std::optional<MobilityHeader> matrix_header(Records row) {
    std::vector<std::vector<std::string>> below;
    for (Records next = row; below.size() < 8 && next.next();) {
        if (is_comment(next) || next.filled() < 2) {
            continue;
        }
        if (below.empty() && next.width() == row.width() + 1 && next.cells[0] == row.cells[0]) {
            row.cells.emplace(row.cells.begin()); // R's `write.table` leaves out the corner
        }
        below.push_back(next.cells);
    }
    std::map<std::string, std::size_t> columns;
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
        columns[fold_case(row.cells[i])] = i;
    }
    columns.erase("");
    std::size_t best = 0;
    std::size_t most = 0;
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
        std::set<std::size_t> repeated;
        for (const std::vector<std::string>& cells : below) {
            const auto found = i < cells.size() ? columns.find(fold_case(cells[i])) : columns.end();
            if (found != columns.end() && found->second != i) {
                repeated.insert(found->second);
            }
        }
        best = repeated.size() > most ? i : best;
        most = std::max(most, repeated.size());
    }
    if (most == 0 || 2 * most < below.size()) {
        return std::nullopt;
    }
    return MobilityHeader{std::move(row), best};
}

inline MobilityHeader find_mobility_header(std::string_view text, const MobilityFormat& format) {
    const bool must_be_list = !(format.from.empty() && format.to.empty() && format.value.empty());
    for (const char delimiter : delimiters_of({.delimiter = format.delimiter})) {
        Records rows(text, delimiter);
        for (int row = 0; row < 100 && rows.next(); ++row) {
            if (rows.fault != nullptr || rows.cells.size() < 2) {
                continue;
            }
            if (auto list = list_header(rows, format)) {
                return *std::move(list);
            }
            if (auto matrix = must_be_list ? std::nullopt : matrix_header(rows)) {
                return *std::move(matrix);
            }
            // Below words and figures, any match would be one between two rows of values.
            if (rows.filled() >= 3 && !is_comment(rows) && looks_like_number(rows.cells.back()) &&
                !rows.cells[0].empty()) {
                break;
            }
        }
    }
    raise(ErrorCode::invalid_input, "{}",
          text.find_first_not_of(" \t\r\n") == std::string_view::npos
              ? "it is empty"
              : "no header with rows under it was found. A matrix names the same districts in its "
                "first row and in "
                "its first column. A list has columns named from, to and share, or as the options "
                "`from`, `to` and `value` say");
}

} // namespace odelith::detail

#pragma once

#include <odelith/io/table/dates.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/row_filter.hpp>
#include <odelith/io/table/table.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Tables whose header holds the times, with a row for each series.
namespace odelith::detail {

inline bool heads_time(std::string_view name) { return looks_like_label(name) || parse_year(name); }

/// Two or more times after a label, with no other figures, and numbers under them.
inline bool is_wide_header(const Records& row) {
    const std::vector<std::string>& names = row.cells;
    const auto stray = [](const std::string& name) {
        return starts_with_digit(name) && !heads_time(name);
    };
    if (row.fault != nullptr || heads_time(names[0]) || std::ranges::any_of(names, stray) ||
        std::ranges::count_if(names, heads_time) < 2) {
        return false;
    }
    Records below = row;
    if (!below.next()) {
        return false;
    }
    for (std::size_t i = 0; i < std::min(names.size(), below.cells.size()); ++i) {
        if (heads_time(names[i]) && !is_missing(below.cells[i]) &&
            !looks_like_number(below.cells[i])) {
            return false;
        }
    }
    return below.cells.size() >
           static_cast<std::size_t>(std::ranges::find_if(names, heads_time) - names.begin());
}

/// Under an ordinary header of about its own width, such a row is data.
inline std::optional<Records> find_wide_header(std::string_view text, const TableFormat& format,
                                               const std::optional<Records>& ordinary) {
    for (const char delimiter : delimiters_of(format)) {
        Records rows(text, delimiter);
        for (int row = 0; row < 100 && rows.next(); ++row) {
            const bool may_be =
                !ordinary || rows.line <= ordinary->line || rows.width() > ordinary->width() + 1;
            if (may_be && !is_comment(rows) && is_wide_header(rows)) {
                return rows;
            }
        }
    }
    return std::nullopt;
}

/// Keeps the rows that have this label in any column.
inline void keep_labelled(Table& table, const std::vector<std::size_t>& labels,
                          const CellMatch& matches, const RemedyText& remedy) {
    const auto lacks = [&](const Table::Row& row) {
        for (std::size_t i = 0; i < labels.size() && labels[i] < row.size; ++i) {
            if (matches(table.cell(row, labels[i]))) {
                return false;
            }
        }
        return true;
    };
    if (std::ranges::all_of(table.rows, lacks)) {
        refuse(
            ErrorCode::unknown_name, remedy,
            "line {} holds the times, so `{}` must be the label of a row; the first column has {}",
            table.header.line, remedy.option, values_present(table, 0));
    }
    std::erase_if(table.rows, lacks);
}

inline TableColumn take_wide_row(Table table, const std::string& label, const TableFormat& format,
                                 const RemedyText& remedy) {
    std::vector<std::size_t> labels;
    std::vector<std::size_t> times;
    for (std::size_t i = 0; i < table.header.cells.size(); ++i) {
        (heads_time(table.name(i)) ? times : labels).push_back(i);
    }
    if (!label.empty()) {
        keep_labelled(table, labels, CellMatch(label, format), remedy);
    }
    const Table::Row& row = table.rows[0];
    if (table.rows.size() > 1) {
        const std::size_t found = telling_column(table, row, table.rows[1], times);
        const std::size_t column = found == no_column ? 0 : found;
        refuse(ErrorCode::invalid_input, table_remedy::where,
               R"(line {} holds the times, and {} rows are series; the column "{}" has {})",
               table.header.line, table.rows.size(), excerpt(table.name(column)),
               values_present(table, column));
    }
    TableColumn series{.name = label};
    for (const std::size_t i : labels) {
        series.name = series.name.empty() ? std::string(table.cell(row, i)) : series.name;
    }
    for (const std::size_t i : times) {
        series.cells.push_back({std::string(table.cell(row, i)), row.line});
    }
    return series;
}

inline TableColumns take_wide_columns(const Table& table, const TableFormat& format) {
    TableColumns columns{.value = take_wide_row(table, format.value, format, table_remedy::value)};
    if (!format.trials.empty()) {
        columns.trials = take_wide_row(table, format.trials, format, table_remedy::trials);
    }
    for (const std::string& name : table.header.cells) {
        if (heads_time(name)) {
            columns.time.cells.push_back({name, table.header.line});
        }
    }
    columns.time.name = !format.time.empty()                     ? format.time
                        : parse_year(columns.time.cells[0].text) ? "year"
                                                                 : "date";
    return columns;
}

} // namespace odelith::detail

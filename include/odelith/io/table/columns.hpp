#pragma once

#include <odelith/io/table/column_names.hpp>
#include <odelith/io/table/header.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/table.hpp>
#include <odelith/io/table/time_parts.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

// Chooses the columns of the times and the values.
namespace odelith::detail {

using ColumnPlaces = std::vector<std::size_t>;

/// As pandas and R save an index.
inline constexpr const char* index_name = "index";

/// Returns whether the first column had cells but no name.
inline bool name_index_column(Table& table) {
    const bool unnamed = table.name(0).empty() && !table.cell(table.rows[0], 0).empty() &&
                         columns_named(table.header.cells, index_name).empty();
    table.header.cells[0] = unnamed ? index_name : table.name(0);
    return unnamed;
}

inline ColumnPlaces columns_left(const Table& table, const ColumnPlaces& taken) {
    ColumnPlaces left;
    for (std::size_t i = 0; i < table.header.cells.size(); ++i) {
        if (!table.name(i).empty() && std::ranges::find(taken, i) == taken.end()) {
            left.push_back(i);
        }
    }
    return left;
}

[[noreturn]] inline void ask_for_column(const Table& table, const RemedyText& remedy) {
    std::vector<std::string> names = column_names(table.header);
    names.resize(std::min<std::size_t>(names.size(), 70));
    refuse(ErrorCode::invalid_input, remedy, "line {}: the columns are {}", table.header.line,
           joined(names));
}

inline ColumnPlaces columns_of_unit(const Table& table, ColumnPlaces among, TimeUnit unit) {
    std::erase_if(among, [&](std::size_t i) { return named_unit(table.name(i)) != unit; });
    return among;
}

/// A year with a week, or with a month and perhaps a day. Empty unless there is just one such set.
inline ColumnPlaces find_year_and_part(const Table& table, const ColumnPlaces& among) {
    ColumnPlaces found = columns_of_unit(table, among, TimeUnit::year);
    const ColumnPlaces weeks = columns_of_unit(table, among, TimeUnit::week);
    const ColumnPlaces months = columns_of_unit(table, among, TimeUnit::month);
    const ColumnPlaces days = columns_of_unit(table, among, TimeUnit::day);
    if (found.size() != 1 || weeks.size() + months.size() != 1 || days.size() > months.size()) {
        return {};
    }
    const std::size_t part = weeks.empty() ? months[0] : weeks[0];
    if (const auto first = table.cell(table.rows[0], part);
        looks_like_label(first) || (first.size() == 6 && all_digits(first))) {
        return {part}; // which has the year in it
    }
    found.push_back(part);
    found.insert(found.end(), days.begin(), days.end());
    return found;
}

/// The dates on which each row starts and ends. Empty unless there is just one such pair.
inline ColumnPlaces find_start_and_end(const Table& table, ColumnPlaces among) {
    std::erase_if(among, [&](std::size_t i) {
        return !names_date(table.name(i)) || names_start(table.name(i)) == names_end(table.name(i));
    });
    if (among.size() != 2 ||
        names_start(table.name(among[0])) == names_start(table.name(among[1]))) {
        return {};
    }
    return names_start(table.name(among[0])) ? among : ColumnPlaces{among[1], among[0]};
}

inline bool never_falls(const Table& table, std::size_t column) {
    return std::ranges::is_sorted(table.rows, {}, [&](const Table::Row& row) {
        return parse_number(table.cell(row, column), '.').value_or(0);
    });
}

/// The first of two, unless the second is plainly the time.
inline std::size_t time_of_two(const Table& table, std::size_t first, std::size_t second,
                               std::vector<Warning>& warnings) {
    if (looks_like_label(table.cell(table.rows[0], first))) {
        return first;
    }
    if (looks_like_label(table.cell(table.rows[0], second))) {
        return second;
    }
    if (names_time(table.name(first)) || !names_time(table.name(second))) {
        return first;
    }
    if (names_count(table.name(first)) ||
        (!never_falls(table, first) && never_falls(table, second))) {
        return second;
    }
    warnings.push_back(doubt(WarningCode::assumed_reading, table_remedy::time,
                             R"(line {}: "{}" was taken for the time, but "{}" may be)",
                             table.header.line, excerpt(table.name(first)),
                             excerpt(table.name(second))));
    return first;
}

/// `left` lacks the columns that the options name. A year that chose the rows may still be a part
/// of the time.
inline ColumnPlaces find_time_columns(const Table& table, ColumnPlaces left, bool indexed,
                                      const TableFormat& format, std::vector<Warning>& warnings) {
    const std::size_t wanted = format.value.empty() ? 2 : 1;
    ColumnPlaces among = left;
    for (const auto& filter : format.where) {
        among.push_back(find_column(table.header, filter.first, table_remedy::where));
    }
    if (ColumnPlaces parts = find_year_and_part(table, among);
        !parts.empty() && among.size() + 1 >= parts.size() + wanted) {
        return parts;
    }
    if (ColumnPlaces ends = find_start_and_end(table, left);
        !ends.empty() && left.size() > wanted) {
        return ends;
    }
    if (indexed && !left.empty() && left[0] == 0) {
        if (left.size() == wanted || looks_like_label(table.cell(table.rows[0], 0))) {
            return {0};
        }
        left.erase(left.begin());
    }
    if (left.size() != wanted) {
        ask_for_column(table, table_remedy::time);
    }
    return {wanted == 1 ? left[0] : time_of_two(table, left[0], left[1], warnings)};
}

inline ColumnPlaces named_time_columns(const Table& table, const std::string& time) {
    ColumnPlaces places;
    for (const std::string& name : time_names(table.header.cells, time)) {
        places.push_back(find_column(table.header, name, table_remedy::time));
    }
    if (places.size() > 3) {
        refuse(ErrorCode::invalid_input, table_remedy::time_parts,
               "the time cannot be in {} columns", places.size());
    }
    return places;
}

inline TableColumn take_time_column(const Table& table, std::size_t place) {
    TableColumn column = take_column(table, place);
    for (const Cell& cell : column.cells) {
        if (is_missing(cell.text)) {
            raise(ErrorCode::invalid_time, "line {} has no time; fill it in, or remove the row",
                  cell.line);
        }
    }
    return column;
}

/// `taken` are the columns that chose the rows.
inline TableColumns take_columns(const Table& table, ColumnPlaces taken, bool indexed,
                                 const TableFormat& format, std::vector<Warning>& warnings) {
    TableColumns columns;
    if (!format.trials.empty()) {
        columns.used.push_back(find_column(table.header, format.trials, table_remedy::trials));
        columns.trials = take_column(table, columns.used[0]);
        taken.push_back(columns.used[0]);
    }
    std::size_t value = format.value.empty()
                            ? no_column
                            : find_column(table.header, format.value, table_remedy::value);
    taken.push_back(value);
    const ColumnPlaces times =
        format.time.empty()
            ? find_time_columns(table, columns_left(table, taken), indexed, format, warnings)
            : named_time_columns(table, format.time);
    if (value == no_column) {
        taken.insert(taken.end(), times.begin(), times.end());
        taken.push_back(indexed ? 0 : no_column);
        const ColumnPlaces left = columns_left(table, taken);
        if (left.size() != 1) {
            ask_for_column(table, table_remedy::value);
        }
        value = left[0];
    }
    columns.used.push_back(value);
    std::vector<TableColumn> parts;
    for (const std::size_t time : times) {
        if (std::ranges::find(columns.used, time) != columns.used.end()) {
            raise(ErrorCode::invalid_input, "the time and {} cannot be the same column",
                  time == value ? "the value" : "another part of a row");
        }
        columns.used.push_back(time);
        parts.push_back(take_time_column(table, time));
    }
    check_split_numbers(table, value);
    columns.value = take_column(table, value);
    join_time_parts(std::move(parts), format, columns);
    return columns;
}

} // namespace odelith::detail

#pragma once

#include <odelith/io/table/column_names.hpp>
#include <odelith/io/table/dates.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/table.hpp>
#include <odelith/io/table/table_format.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Joins a year, and a week or a month and a day, into labels such as one column would hold.
namespace odelith::detail {

inline bool all_years(const TableColumn& column) {
    return std::ranges::all_of(column.cells,
                               [](const Cell& cell) { return parse_year(cell.text).has_value(); });
}

inline std::optional<int> parse_month_name(std::string_view cell) {
    const std::string whole = folded_cell(cell);
    std::string_view text = whole;
    const auto month = take_month_name(text);
    return text.empty() || text == "." ? month : std::nullopt;
}

/// 5, 05, 5.0, W05 or Week 5.
inline std::optional<int> parse_part(std::string_view cell) {
    const std::string whole = folded_cell(cell);
    std::string_view text = whole;
    const std::string_view word = text.substr(0, text.find_first_of("0123456789"));
    if (word == "w" || word == "m" || named_unit(word)) {
        text.remove_prefix(word.size());
    }
    const auto number = take_figure(text, 2);
    return number && (text.empty() || text == ".0") ? std::optional(number->value) : std::nullopt;
}

inline int read_part(const Cell& cell, TimeUnit unit) {
    const auto name = unit == TimeUnit::month ? parse_month_name(cell.text) : std::nullopt;
    const auto part = name                     ? name
                      : unit == TimeUnit::year ? parse_year(cell.text)
                                               : parse_part(cell.text);
    if (!part) {
        raise(ErrorCode::invalid_time, "line {}: \"{}\" is not a {}", cell.line, excerpt(cell.text),
              unit_name(unit));
    }
    return *part;
}

/// Whether a column is of weeks or of months, if its name or an option says.
inline std::optional<TimeUnit> stated_label(const TableColumn& column, const TableFormat& format) {
    if (format.time_format == TimeFormat::year_week ||
        format.time_format == TimeFormat::year_month) {
        return format.time_format == TimeFormat::year_week ? TimeUnit::week : TimeUnit::month;
    }
    for (const auto unit : {named_unit(column.name), format.period}) {
        if (unit == TimeUnit::week || unit == TimeUnit::month) {
            return unit;
        }
    }
    return format.weeks != Weeks::detect ? std::optional(TimeUnit::week) : std::nullopt;
}

inline TimeUnit week_or_month(const TableColumn& years, const TableColumn& parts,
                              const TableFormat& format) {
    if (parse_month_name(parts.cells[0].text)) {
        return TimeUnit::month;
    }
    if (const auto unit = stated_label(parts, format)) {
        return *unit;
    }
    if (named_unit(parts.name)) {
        refuse(ErrorCode::invalid_time, table_remedy::time_parts,
               R"(the column "{}" holds neither weeks nor months)", excerpt(parts.name));
    }
    bool new_year_after_12 = false;
    for (std::size_t i = 0; i < parts.cells.size(); ++i) {
        const int part = read_part(parts.cells[i], TimeUnit::week);
        if (part > 12) {
            return TimeUnit::week;
        }
        new_year_after_12 =
            new_year_after_12 || (i > 0 && part == 1 && parse_part(parts.cells[i - 1].text) == 12 &&
                                  years.cells[i].text != years.cells[i - 1].text);
    }
    if (!new_year_after_12) {
        refuse(ErrorCode::invalid_time, table_remedy::period,
               R"(line {}: the column "{}" is ambiguous: it may hold weeks or months)",
               parts.cells[0].line, excerpt(parts.name));
    }
    return TimeUnit::month;
}

/// Puts the year first, and the day last.
inline void order_parts(std::vector<TableColumn>& parts) {
    const auto year = std::ranges::find_if(
        parts, [](const TableColumn& part) { return parse_year(part.cells[0].text).has_value(); });
    const bool in_order = year == parts.begin();
    if (year != parts.end()) {
        std::swap(parts[0], *year);
    }
    if (parts.size() == 3 && (named_unit(parts[1].name) == TimeUnit::day ||
                              named_unit(parts[2].name) == TimeUnit::month)) {
        std::swap(parts[1], parts[2]);
    }
    if (parts.size() == 3 &&
        (named_unit(parts[1].name) == TimeUnit::week ||
         named_unit(parts[2].name) == TimeUnit::week ||
         (!in_order && !named_unit(parts[1].name) && !named_unit(parts[2].name)))) {
        refuse(ErrorCode::invalid_time, table_remedy::time_parts,
               "three columns of time must be a year, a month and a day");
    }
}

/// Otherwise two columns are a year and a part of it, if only with a year that cannot be read.
inline bool are_start_and_end(const std::vector<TableColumn>& parts) {
    return parts.size() == 2 && !parse_year(parts[0].cells[0].text) &&
           (looks_like_label(parts[0].cells[0].text) ||
            (named_unit(parts[0].name) != TimeUnit::year &&
             named_unit(parts[1].name) != TimeUnit::year));
}

inline void join_time_parts(std::vector<TableColumn> parts, const TableFormat& format,
                            TableColumns& columns) {
    if (parts.size() > 1) {
        order_parts(parts);
    }
    columns.time = parts[0];
    std::vector<Cell>& cells = columns.time.cells;
    if (parts.size() == 1) {
        return;
    }
    if (are_start_and_end(parts)) {
        cells.insert(cells.end(), parts[1].cells.begin(), parts[1].cells.end());
        return;
    }
    const TimeUnit unit =
        parts.size() == 3 ? TimeUnit::month : week_or_month(parts[0], parts[1], format);
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const int year = read_part(cells[i], TimeUnit::year);
        cells[i].text = text_of("{}-{}{:02}", year, unit == TimeUnit::week ? "W" : "",
                                read_part(parts[1].cells[i], unit));
        cells[i].text +=
            parts.size() == 3 ? text_of("-{:02}", read_part(parts[2].cells[i], TimeUnit::day)) : "";
    }
    columns.time.name += '+' + parts[1].name;
    columns.joined = parts.size() == 3        ? TimeFormat::year_month_day
                     : unit == TimeUnit::week ? TimeFormat::year_week
                                              : TimeFormat::year_month;
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/core/sorting.hpp>
#include <odelith/fit/gaps.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/io/input_file.hpp>
#include <odelith/io/table/columns.hpp>
#include <odelith/io/table/coverage.hpp>
#include <odelith/io/table/decoding.hpp>
#include <odelith/io/table/doubts.hpp>
#include <odelith/io/table/forcing_impl.hpp>
#include <odelith/io/table/header.hpp>
#include <odelith/io/table/input_checks.hpp>
#include <odelith/io/table/origin.hpp>
#include <odelith/io/table/periods.hpp>
#include <odelith/io/table/read_observations.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/io/table/row_filter.hpp>
#include <odelith/io/table/table_format.hpp>
#include <odelith/io/table/time_column.hpp>
#include <odelith/io/table/values.hpp>
#include <odelith/io/table/wide.hpp>
#include <odelith/io/table/window.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith::detail {

inline void check_format(const TableFormat& format) {
    check_marks(format.decimal_mark, format.delimiter);
    if (format.first_time && (!format.origin.empty() || !is_finite(*format.first_time))) {
        raise(ErrorCode::invalid_input,
              "the first time must be finite, and cannot be given together with an origin");
    }
    if (format.calendar &&
        (!format.origin.empty() || format.first_time ||
         model_unit_of(format) != format.model_unit.value_or(model_unit_of(format)))) {
        refuse(ErrorCode::invalid_input, table_remedy::calendar,
               "a calendar takes the place of `origin`, `first_time` and `model_unit`");
    }
    if (format.cumulative && !format.trials.empty()) {
        refuse(ErrorCode::invalid_input, table_remedy::trials, "running totals cannot have trials");
    }
}

/// The rows that `where` keeps, and the columns to read.
inline std::pair<Table, TableColumns> select_cells(std::string_view text, const TableFormat& format,
                                                   std::vector<Warning>& warnings) {
    const auto ordinary = find_header(text, format);
    const auto wide = find_wide_header(text, format, ordinary);
    const auto& header = wide ? wide : ordinary;
    if (!header) {
        raise(ErrorCode::invalid_input, "{}",
              text.find_first_not_of(" \t\r\n") == std::string_view::npos
                  ? "it is empty"
                  : "no header was found: one of the first hundred rows must name the columns, "
                    "with commas, semicolons or tabs between them");
    }
    Table table = take_rows(*header);
    const bool indexed = name_index_column(table);
    const ColumnPlaces filters = filter_rows(table, format);
    TableColumns columns = wide ? take_wide_columns(table, format)
                                : take_columns(table, filters, indexed, format, warnings);
    return {std::move(table), std::move(columns)};
}

inline Timeline read_rows(const TableColumns& columns, char delimiter, const TableFormat& format,
                          std::vector<Warning>& warnings) {
    const TimeFormat found = columns.joined ? *columns.joined
                             : format.time_format == TimeFormat::detect
                                 ? find_time_format(columns.time, format)
                                 : format.time_format;
    const bool numeric = found == TimeFormat::number || found == TimeFormat::spreadsheet;
    const char mark = format.decimal_mark ? *format.decimal_mark
                                          : decimal_mark_of(columns, numeric, delimiter, warnings);
    Timeline timeline = read_times(columns.time, found, mark, format, warnings);
    if (timeline.rows.size() > columns.value.cells.size()) {
        pair_starts_and_ends(timeline, format);
    }
    read_values(timeline, columns, mark, format);
    sort_stably(timeline.rows, &TimedRow::time);
    return timeline;
}

template <class>
Observations parse_table(std::string_view bytes, const TableFormat& format) {
    check_format(format);
    check_table_size(bytes.size(), format.max_bytes);
    const std::string text = decode_text(bytes);
    Observations data;
    std::vector<Warning>& warnings = data.table_warnings;
    const auto [table, columns] = select_cells(text, format, warnings);
    Timeline timeline = read_rows(columns, table.header.delimiter(), format, warnings);
    if (!timeline.dates) {
        doubt_numbers(table, columns, timeline, format, warnings);
    }
    doubt_weeks_in_options(columns, timeline, format, warnings);
    doubt_periods(columns, timeline, format, warnings);
    const bool own_periods = timeline.periods;
    cover_periods(timeline, format);
    const auto calendar = stated_calendar(timeline, format);

    // Totals need the rows before the window. Otherwise, faults outside it do not matter.
    if (!format.cumulative) {
        keep_window(timeline, calendar, format);
    }
    doubt_repeats(table, columns, timeline, format, warnings);
    check_overlaps(timeline, format, warnings);
    if (own_periods && format.period) {
        check_period_lengths(timeline, *format.period);
    }
    if (format.cumulative) {
        take_differences(timeline, warnings);
        keep_window(timeline, calendar, format);
    }
    if (format.period) {
        insert_absent_periods(timeline, *format.period);
    }

    data.time_name = columns.time.name;
    data.value_name = columns.value.name;
    put_on_clock(timeline, calendar,
                 timeline.label == TimeUnit::week && !columns.joined &&
                     columns.time.cells.size() == columns.value.cells.size(),
                 format, data);
    for (const TimedRow& row : timeline.rows) {
        data.values.push_back(row.value);
        if (!format.trials.empty()) {
            data.trials.push_back(row.trials);
        }
    }
    if (!own_periods && !format.period && !format.cumulative) {
        warn_of_gaps(data); // each row reaches to its neighbour
    }
    return data;
}

template <class>
Observations read_table(const std::filesystem::path& path, const TableFormat& format) {
    const std::string bytes = read_bytes(path, format.max_bytes);
    return naming_file(path, [&] { return parse_table(bytes, format); });
}

} // namespace odelith::detail

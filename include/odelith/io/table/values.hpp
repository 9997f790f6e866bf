#pragma once

#include <odelith/core/scalar.hpp>
#include <odelith/io/table/column_names.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/table.hpp>
#include <odelith/io/table/timeline.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// Reads the values, and takes the differences of running totals.
namespace odelith::detail {

/// Between commas a point is a decimal point, unless every one may group thousands and the column
/// looks like counts: by its name, or as 987 and 12.350 do together.
inline void check_dot_thousands(const std::vector<const Cell*>& cells, const TableColumn& column,
                                std::vector<Warning>& warnings) {
    const auto dotted = [](const Cell& cell) {
        return cell.text.find('.') != std::string::npos && !is_missing(cell.text);
    };
    if (std::ranges::any_of(cells, [](const Cell* cell) {
            return parse_number(cell->text, '.') && !parse_number(cell->text, ',');
        })) {
        return;
    }
    const Cell* doubtful = nullptr;
    bool padded = false;
    std::size_t plain_digits = 0;
    for (const Cell& cell : column.cells) {
        if (dotted(cell) && parse_number(cell.text, '.')) {
            doubtful = doubtful != nullptr ? doubtful : &cell;
            padded = padded || cell.text.ends_with('0');
        } else if (all_digits(cell.text) && cell.text != "0") {
            plain_digits = std::max(plain_digits, cell.text.size());
        }
    }
    if (doubtful != nullptr && plain_digits <= 3 &&
        (names_count(column.name) || (padded && plain_digits > 0))) {
        refuse_ambiguous_number(*doubtful);
    }
    if (doubtful != nullptr && plain_digits == 3) {
        warnings.push_back(doubt(
            WarningCode::assumed_reading,
            {"decimal_mark", "Set the option `decimal_mark` to . or to ,"},
            "line {}: the point in \"{}\" was taken as a decimal point, but it may group thousands",
            doubtful->line, doubtful->text));
    }
}

inline char decimal_mark_of(const TableColumns& columns, bool numeric_times, char delimiter,
                            std::vector<Warning>& warnings) {
    std::vector<const Cell*> cells;
    for (std::size_t i = 0; i < columns.time.cells.size(); ++i) {
        for (const TableColumn* column : {&columns.value, &columns.trials, &columns.time}) {
            if (i < column->cells.size() && (numeric_times || column != &columns.time)) {
                cells.push_back(&column->cells[i]);
            }
        }
    }
    const char mark = find_decimal_mark(cells, delimiter);
    if (mark == '.') {
        check_dot_thousands(cells, columns.value, warnings);
        check_dot_thousands(cells, {.name = "count", .cells = columns.trials.cells}, warnings);
    }
    return mark;
}

inline double read_value(const Cell& cell, char decimal_mark, const TableFormat& format) {
    if (!is_missing(cell.text)) {
        return read_number(cell, decimal_mark);
    }
    const bool dash = cell.text == "-" || cell.text == "--" || cell.text == "–" || cell.text == "—";
    return dash && format.dash_is_zero ? 0 : missing_value;
}

inline void read_values(Timeline& timeline, const TableColumns& columns, char decimal_mark,
                        const TableFormat& format) {
    for (TimedRow& row : timeline.rows) {
        row.value = read_value(columns.value.cells[row.place], decimal_mark, format);
        if (!columns.trials.cells.empty()) {
            row.trials = read_value(columns.trials.cells[row.place], decimal_mark, format);
        }
    }
}

/// Each difference covers the time since the last total that is known. Nothing says over what time
/// the first total grew, unless it is 0.
inline void take_differences(Timeline& timeline, std::vector<Warning>& warnings) {
    std::optional<TimedRow> known;
    std::size_t falls = 0;
    std::size_t first_fall = 0;
    for (TimedRow& row : timeline.rows) {
        if (std::isnan(row.value)) {
            continue;
        }
        const auto before = std::exchange(known, row);
        if (!before) {
            row.value = row.value == 0 ? 0 : missing_value;
            continue;
        }
        row.start = before->time;
        row.value -= before->value;
        if (!is_finite(row.value) || row.value < 0) {
            row.value = missing_value;
            first_fall = falls++ == 0 ? row.line : first_fall;
        }
    }
    if (falls > 0) {
        warnings.push_back(doubt(WarningCode::assumed_reading, table_remedy::cumulative,
                                 "line {}: the total falls ({} in all); such a row was taken as "
                                 "missing, and the next counts from the lower total",
                                 first_fall, falls));
    }
}

} // namespace odelith::detail

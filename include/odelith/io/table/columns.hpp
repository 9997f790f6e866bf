#pragma once

#include <odelith/io/table/dates.hpp>
#include <odelith/io/table/header.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/records.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

// Takes the cells of two columns from the rows under a header.
namespace odelith::detail {

struct TwoColumns {
    std::vector<Cell> times;
    std::vector<Cell> values;
};

inline void check_row(const Records& row, std::size_t width) {
    if (row.fault != nullptr) {
        raise(ErrorCode::invalid_input, "line {}: {}", row.line, row.fault);
    }
    for (std::size_t i = width; i < row.cells.size(); ++i) {
        if (!row.cells[i].empty()) {
            raise(ErrorCode::invalid_input,
                  "line {} has {} cells, but the header names {}; a cell that holds the delimiter "
                  "needs quotes",
                  row.line, row.cells.size(), width);
        }
    }
}

/// A spreadsheet's ######## and #REF! are no comments.
inline bool is_comment(const Records& row) {
    const std::string& first = row.cells[0];
    const bool error =
        row.filled() > 1 &&
        (first.find_first_not_of('#') == std::string::npos ||
         (first.find(' ') == std::string::npos && (first.ends_with('!') || first.ends_with('?'))));
    return first.starts_with('#') && !error && !is_missing(first);
}

/// Between commas, an unquoted 1,234 spills into the next column. That shows only if other rows are
/// shorter.
class SplitNumberCheck {
  public:
    void see(const Records& row, std::size_t value, std::size_t width) {
        const std::string next = value + 1 < row.cells.size() ? row.cells[value + 1] : "";
        short_row_ = row.cells.size() > value && row.cells.size() < width ? row.line : short_row_;
        long_row_ = row.delimiter() == ',' && row.cells.size() >= width && !next.empty() &&
                            std::ranges::all_of(next, is_digit)
                        ? row.line
                        : long_row_;
        if (short_row_ != 0 && long_row_ != 0) {
            raise(ErrorCode::invalid_input,
                  "line {} has more cells than line {}, so a comma may have split a number; give "
                  "every row all of its cells",
                  long_row_, short_row_);
        }
    }

  private:
    std::size_t short_row_ = 0;
    std::size_t long_row_ = 0;
};

/// Comments and repeats of the header are passed over, and so are lone notes under the last row.
inline TwoColumns take_columns(Records rows, std::size_t time, std::size_t value) {
    const std::vector<std::string> header = rows.cells;
    const auto width = static_cast<std::size_t>(
        header.rend() - std::find_if(header.rbegin(), header.rend(),
                                     [](const auto& name) { return !name.empty(); }));
    TwoColumns columns;
    std::optional<Cell> note;
    SplitNumberCheck spills;
    while (rows.next()) {
        const std::string& first = rows.cells[0];
        if (rows.fault == nullptr && (rows.cells == header || is_comment(rows))) {
            continue;
        }
        check_row(rows, width);
        if (rows.filled() == 1 && !first.empty() && !starts_with_digit(first) &&
            !parse_day(first, TimeFormat::month_day_year)) {
            note = note.value_or(Cell{first, rows.line});
            continue;
        }
        if (note) {
            raise(ErrorCode::invalid_input,
                  "line {}: the note \"{}\" stands between rows; start it with #", note->line,
                  excerpt(note->text));
        }
        const auto cell = [&](std::size_t i) {
            return Cell{i < rows.cells.size() ? rows.cells[i] : "", rows.line};
        };
        if (is_missing(cell(time).text)) {
            raise(ErrorCode::invalid_time, "line {} has no time; fill it in, or remove the row",
                  rows.line);
        }
        spills.see(rows, value, width);
        columns.times.push_back(cell(time));
        columns.values.push_back(cell(value));
    }
    if (columns.times.empty()) {
        raise(ErrorCode::invalid_input, "it has a header, but no rows");
    }
    return columns;
}

} // namespace odelith::detail

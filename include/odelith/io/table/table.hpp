#pragma once

#include <odelith/io/table/dates.hpp>
#include <odelith/io/table/header.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/records.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// The rows under a header.
namespace odelith::detail {

inline constexpr std::size_t no_column = std::string::npos;

/// The cells share one string, as a string each would take many times the file's size.
class Table {
  public:
    struct Row {
        std::size_t line = 0;
        std::size_t first = 0;
        std::size_t size = 0;
    };

    Records header;
    std::vector<Row> rows;

    explicit Table(Records names) : header(std::move(names)) {}

    void add(const Records& row, std::size_t skipped) {
        rows.push_back({row.line, ends_.size() - 1, row.cells.size() - skipped});
        for (std::size_t i = skipped; i < row.cells.size(); ++i) {
            text_ += row.cells[i];
            ends_.push_back(text_.size());
        }
    }

    [[nodiscard]] std::string_view cell(const Row& row, std::size_t column) const {
        if (column >= row.size) {
            return {};
        }
        const std::size_t start = ends_[row.first + column];
        return std::string_view(text_).substr(start, ends_[row.first + column + 1] - start);
    }

    [[nodiscard]] const std::string& name(std::size_t column) const { return header.cells[column]; }

    [[nodiscard]] std::size_t width() const { return header.width(); }

  private:
    std::string text_;
    std::vector<std::size_t> ends_{0};
};

struct TableColumn {
    std::string name{};
    std::vector<Cell> cells{};
};

inline TableColumn take_column(const Table& table, std::size_t index) {
    TableColumn column{.name = table.name(index)};
    for (const Table::Row& row : table.rows) {
        column.cells.push_back({std::string(table.cell(row, index)), row.line});
    }
    return column;
}

/// What is read of a table. Rows of `time` go with those of `value`.
struct TableColumns {
    TableColumn time{}; ///< With start and end, all starts and then all ends.
    TableColumn value{};
    TableColumn trials{};
    std::optional<TimeFormat> joined{}; ///< Set if the times were put together from parts.
    std::vector<std::size_t> used{};    ///< Their places in the table.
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

/// R's `write.table` numbers the rows in a column that the header lacks. Between commas and without
/// quotes, the extra cell is more likely half of a number.
inline bool has_row_names(Records rows) {
    const std::size_t width = rows.cells.size();
    double before = 0;
    bool overflows = false;
    while (rows.next()) {
        const double number =
            all_digits(rows.cells[0]) ? parse_number(rows.cells[0], '.').value_or(0) : 0;
        if (rows.cells.size() != width + 1 || number <= before ||
            (rows.delimiter() == ',' && !rows.starts_quoted)) {
            return false;
        }
        before = number;
        overflows = overflows || !rows.cells.back().empty();
    }
    return overflows;
}

inline bool is_note(const Records& row, const Table& above) {
    const std::string& first = row.cells[0];
    if (row.filled() != 1 || first.empty() || starts_with_digit(first) || looks_like_date(first)) {
        return false;
    }
    return !parse_month(first) ||
           (!above.rows.empty() && !parse_month(above.cell(above.rows.back(), 0)));
}

/// Comments and repeats of the header are passed over, and so are lone notes under the last row.
inline Table take_rows(Records rows) {
    Table table(rows);
    const std::size_t skipped = has_row_names(rows) ? 1 : 0;
    const std::size_t width = table.width() + skipped;
    std::optional<Cell> note;
    while (rows.next()) {
        if (rows.fault == nullptr && (rows.cells == table.header.cells || is_comment(rows))) {
            continue;
        }
        check_row(rows, width);
        if (is_note(rows, table)) {
            note = note.value_or(Cell{rows.cells[0], rows.line});
            continue;
        }
        if (note) {
            raise(ErrorCode::invalid_input,
                  "line {}: the note \"{}\" stands between rows; start it with #", note->line,
                  excerpt(note->text));
        }
        table.add(rows, skipped);
    }
    if (table.rows.empty()) {
        raise(ErrorCode::invalid_input, "it has a header, but no rows");
    }
    return table;
}

/// Between commas, an unquoted 1,234 spills into the next column. That shows only if other rows are
/// shorter.
inline void check_split_numbers(const Table& table, std::size_t value) {
    const std::size_t width = table.width();
    std::size_t short_row = 0;
    std::size_t long_row = 0;
    for (const Table::Row& row : table.rows) {
        const std::string_view next = table.cell(row, value + 1);
        short_row = row.size > value && row.size < width ? row.line : short_row;
        long_row = table.header.delimiter() == ',' && row.size >= width && !next.empty() &&
                           all_digits(next)
                       ? row.line
                       : long_row;
        if (short_row != 0 && long_row != 0) {
            raise(ErrorCode::invalid_input,
                  "line {} has more cells than line {}, so a comma may have split a number; give "
                  "every row all of its cells",
                  long_row, short_row);
        }
    }
}

} // namespace odelith::detail

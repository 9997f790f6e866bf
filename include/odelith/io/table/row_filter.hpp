#pragma once

#include <odelith/io/table/header.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/table.hpp>
#include <odelith/io/table/table_format.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Chooses rows by what a column holds.
namespace odelith::detail {

/// Without regard to case or outer spaces, and numbers as numbers.
class CellMatch {
  public:
    CellMatch(std::string wanted, const TableFormat& format)
        : text_(std::move(wanted)), mark_(format.decimal_mark.value_or('.')) {
        tidy_spaces(text_);
        text_ = fold_case(text_);
        number_ = number_in(text_, '.');
    }

    bool operator()(std::string_view cell) const {
        return fold_case(cell) == text_ || (number_ && number_in(cell, mark_) == number_);
    }

  private:
    /// Long codes differ in digits that a double lacks.
    static std::optional<double> number_in(std::string_view text, char mark) {
        if (text.size() > 15) {
            return std::nullopt;
        }
        const auto number = parse_number(text, mark);
        return number ? number : parse_number(text, mark == '.' ? ',' : '.');
    }

    std::string text_;
    char mark_;
    std::optional<double> number_;
};

/// The different cells of a column, for a message.
inline std::string values_present(const Table& table, std::size_t column) {
    constexpr std::size_t most = 30;
    std::vector<std::string> values;
    for (const Table::Row& row : table.rows) {
        const std::string value = '"' + excerpt(table.cell(row, column)) + '"';
        if (std::ranges::find(values, value) == values.end()) {
            if (values.size() == most) {
                return joined(values) + ", ...";
            }
            values.push_back(value);
        }
    }
    return joined(values);
}

/// Returns the columns that it went by.
inline std::vector<std::size_t> filter_rows(Table& table, const TableFormat& format) {
    std::vector<std::size_t> columns;
    for (const auto& [name, wanted] : format.where) {
        const std::size_t column = find_column(table.header, name, table_remedy::where);
        const CellMatch matches(wanted, format);
        const auto differs = [&](const Table::Row& row) {
            return !matches(table.cell(row, column));
        };
        if (std::ranges::all_of(table.rows, differs)) {
            refuse(ErrorCode::invalid_input, table_remedy::where,
                   R"(no row{} has "{}" in the column "{}", which holds {})",
                   columns.empty() ? "" : " that is left", excerpt(wanted),
                   excerpt(table.name(column)), values_present(table, column));
        }
        std::erase_if(table.rows, differs);
        columns.push_back(column);
    }
    return columns;
}

/// The column that most likely tells two rows apart: of those in which they differ, one of words
/// before one of numbers, and then the one with the fewest values. Numbers that never repeat are
/// measurements or row numbers.
inline std::size_t telling_column(const Table& table, const Table::Row& one,
                                  const Table::Row& other,
                                  const std::vector<std::size_t>& skipped) {
    std::size_t best = no_column;
    std::pair<bool, std::size_t> best_rank{true, table.rows.size()};
    for (std::size_t column = 0; column < std::min<std::size_t>(table.width(), 64); ++column) {
        if (table.name(column).empty() || table.cell(one, column) == table.cell(other, column) ||
            std::ranges::find(skipped, column) != skipped.end()) {
            continue;
        }
        std::set<std::string_view> values;
        for (const Table::Row& row : table.rows) {
            values.insert(table.cell(row, column));
        }
        const std::pair rank(looks_like_number(table.cell(one, column)) ||
                                 looks_like_number(table.cell(other, column)),
                             values.size());
        if (rank < best_rank) {
            best = column;
            best_rank = rank;
        }
    }
    return best;
}

} // namespace odelith::detail

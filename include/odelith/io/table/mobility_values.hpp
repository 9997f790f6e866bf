#pragma once

#include <odelith/io/table/mobility_cells.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/values.hpp>

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

// Reads the numbers of a mobility table.
namespace odelith::detail {

inline std::string unfit_value(const Cell& cell, bool is_number) {
    return is_missing(cell.text) ? "missing; write 0 if no one goes there"
           : is_number           ? "negative"
                                 : text_of("\"{}\", which is not a number", excerpt(cell.text));
}

/// One for each cell. 25% is 0.25.
inline std::vector<double> mobility_values(const MobilityCells& table, char delimiter,
                                           const MobilityFormat& format) {
    TableColumn bare{.name = "count"};
    for (const MobilityCell& each : table.cells) {
        Cell& cell = bare.cells.emplace_back(each.cell);
        if (cell.text.ends_with('%')) {
            cell.text.pop_back();
            tidy_spaces(cell.text);
        }
    }
    std::vector<const Cell*> cells;
    cells.reserve(bare.cells.size());
    for (const Cell& cell : bare.cells) {
        cells.push_back(&cell);
    }
    const char mark =
        format.decimal_mark ? *format.decimal_mark : find_decimal_mark(cells, delimiter);
    if (format.normalise && !format.decimal_mark && mark == '.') {
        std::vector<Warning> unused; // a column of counts is refused, not warned of
        check_dot_thousands(cells, bare, unused);
    }

    std::vector<double> values;
    const Cell* with_sign = nullptr;
    const Cell* without_sign = nullptr;
    for (std::size_t i = 0; i < table.cells.size(); ++i) {
        const auto& [from, to, cell] = table.cells[i];
        const auto number = parse_number(bare.cells[i].text, mark);
        if (!number || !std::isfinite(*number) || *number < 0) {
            raise(ErrorCode::invalid_input, R"(line {}: the value from "{}" to "{}" is {})",
                  cell.line, excerpt(table.districts.names[from]),
                  excerpt(table.districts.names[to]), unfit_value(cell, number.has_value()));
        }
        const bool percent = cell.text.ends_with('%');
        if (*number > 0) {
            (percent ? with_sign : without_sign) = &cell;
        }
        values.push_back(percent ? *number / 100 : *number);
    }
    // Without `normalise`, the sums show whether the two kinds go together.
    if (format.normalise && with_sign != nullptr && without_sign != nullptr) {
        raise(ErrorCode::invalid_input,
              R"(line {} has "{}", but line {} has "{}"; give every value a % sign, or none)",
              with_sign->line, excerpt(with_sign->text), without_sign->line,
              excerpt(without_sign->text));
    }
    return values;
}

} // namespace odelith::detail

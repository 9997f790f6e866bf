#pragma once

#include <odelith/core/names.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/mobility_header.hpp>
#include <odelith/io/table/table.hpp>

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Matches the cells of a mobility table to pairs of districts, by name.
namespace odelith::detail {

/// Letter case does not tell districts apart.
class DistrictNames {
  public:
    std::vector<std::string> names;
    std::vector<std::size_t> lines; ///< Where each first has a row.

    [[nodiscard]] std::size_t find(std::string_view name) const {
        const auto found = places_.find(fold_case(name));
        return found == places_.end() ? no_column : found->second;
    }

    /// Its place, which is a new one if the name is.
    std::size_t add(std::string_view name, std::size_t line) {
        check_name(name, line);
        const auto [place, added] = places_.emplace(fold_case(name), names.size());
        if (added) {
            names.emplace_back(name);
            lines.push_back(line);
        }
        return place->second;
    }

    [[nodiscard]] std::size_t destination(std::string_view name, std::size_t line) const {
        check_name(name, line);
        const std::size_t place = find(name);
        if (place == no_column) {
            const std::vector<std::string> nearest = nearest_names(names, name);
            raise(ErrorCode::unknown_name, "line {}: no row starts from \"{}\"; {}", line,
                  excerpt(name),
                  nearest.empty() ? "each district needs one, also if no one lives there"
                                  : "did you mean " + joined(nearest, " or ") + '?');
        }
        return place;
    }

  private:
    static void check_name(std::string_view name, std::size_t line) {
        if (name.empty()) {
            raise(ErrorCode::invalid_input, "line {}: the name of a district is missing", line);
        }
        if (is_one_of(name, " total totals grandtotal sum all totale summe gesamt jumlah ")) {
            raise(ErrorCode::invalid_input,
                  "line {}: \"{}\" looks like a total, not a district; remove it", line, name);
        }
    }

    std::map<std::string, std::size_t> places_;
};

struct MobilityCell {
    std::size_t from = 0;
    std::size_t to = 0;
    Cell cell{};
};

struct MobilityCells {
    DistrictNames districts{};
    std::vector<MobilityCell> cells{};
};

/// Remarks, or row numbers before the names. Any other column may be a district that lost its row.
inline bool is_extra_column(const Table& table, std::size_t column, std::size_t names,
                            const DistrictNames& districts) {
    if (districts.find(table.name(column)) != no_column) {
        return false;
    }
    bool figures = false;
    bool numbering = column + 1 == names;
    const std::size_t first = table.cell(table.rows[0], column) == "0" ? 0 : 1;
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
        const std::string_view cell = table.cell(table.rows[i], column);
        figures = figures || starts_with_digit(cell);
        numbering = numbering && cell == std::to_string(first + i);
    }
    return numbering || !figures;
}

inline MobilityCells matrix_cells(const Table& table, std::size_t names) {
    MobilityCells found;
    DistrictNames& districts = found.districts;
    for (const Table::Row& row : table.rows) {
        const std::size_t known = districts.names.size();
        if (const std::size_t place = districts.add(table.cell(row, names), row.line);
            place != known) {
            raise(ErrorCode::invalid_input, "lines {} and {} are both for \"{}\"",
                  districts.lines[place], row.line, excerpt(districts.names[place]));
        }
    }
    std::vector<std::size_t> columns(districts.names.size(), no_column);
    for (std::size_t i = 0, width = table.width(); i < width; ++i) {
        if (i == names || is_extra_column(table, i, names, districts)) {
            continue;
        }
        std::size_t& column = columns[districts.destination(table.name(i), table.header.line)];
        if (column != no_column) {
            raise(ErrorCode::invalid_input, "line {}: columns {} and {} are both named \"{}\"",
                  table.header.line, column + 1, i + 1, excerpt(table.name(i)));
        }
        column = i;
    }
    for (std::size_t to = 0; to < columns.size(); ++to) {
        if (columns[to] == no_column) {
            raise(ErrorCode::unknown_name, "line {}: no column is named \"{}\"",
                  districts.lines[to], excerpt(districts.names[to]));
        }
    }
    for (std::size_t from = 0; from < columns.size(); ++from) {
        const Table::Row& row = table.rows[from];
        for (std::size_t to = 0; to < columns.size(); ++to) {
            const std::string_view text = table.cell(row, columns[to]);
            if (text != "0") { // most of a large matrix
                found.cells.push_back({from, to, {std::string(text), row.line}});
            }
            if (text.empty()) {
                return found; // it will be refused, and the rest may be huge
            }
        }
    }
    return found;
}

/// The one column that is left, or else the one that is named like a share.
inline std::size_t value_column(const MobilityHeader& header, const MobilityFormat& format) {
    if (!format.value.empty()) {
        const std::size_t column = find_column(header.row, format.value, table_remedy::value);
        if (column == header.from || column == header.to) {
            refuse(ErrorCode::invalid_input, table_remedy::value,
                   "the column \"{}\" holds districts, not values", format.value);
        }
        return column;
    }
    std::vector<std::size_t> others;
    std::vector<std::size_t> named;
    for (std::size_t i = 0; i < header.row.cells.size(); ++i) {
        if (i != header.from && i != header.to && !header.row.cells[i].empty()) {
            others.push_back(i);
            if (is_one_of(header.row.cells[i], " value share fraction proportion ")) {
                named.push_back(i);
            }
        }
    }
    if (others.size() != 1 && named.size() != 1) {
        refuse(ErrorCode::invalid_input, table_remedy::value,
               "line {}: several columns may hold the values", header.row.line);
    }
    return others.size() == 1 ? others[0] : named[0];
}

inline MobilityCells list_cells(const Table& table, const MobilityHeader& header,
                                const MobilityFormat& format) {
    const std::size_t value = value_column(header, format);
    check_split_numbers(table, value);
    MobilityCells found;
    for (const Table::Row& row : table.rows) {
        found.districts.add(table.cell(row, header.from), row.line);
    }
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> lines;
    for (const Table::Row& row : table.rows) {
        const std::size_t from = found.districts.find(table.cell(row, header.from));
        const std::size_t to = found.districts.destination(table.cell(row, header.to), row.line);
        if (const auto [first, added] = lines.emplace(std::pair(from, to), row.line); !added) {
            raise(ErrorCode::invalid_input, R"(lines {} and {} both go from "{}" to "{}")",
                  first->second, row.line, excerpt(found.districts.names[from]),
                  excerpt(found.districts.names[to]));
        }
        found.cells.push_back({from, to, {std::string(table.cell(row, value)), row.line}});
    }
    return found;
}

} // namespace odelith::detail

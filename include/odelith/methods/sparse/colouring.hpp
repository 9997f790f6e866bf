#pragma once

#include <odelith/methods/sparse/pattern.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith::detail {

/// Groups of columns that share no row, so that one derivative along a whole group gives each of
/// its columns (Curtis, Powell and Reid 1974). Column c of the result lists those of colour c.
template <class = void>
Pattern colour_columns(const Pattern& pattern) {
    const std::size_t count = pattern.column_count();
    const Pattern by_rows = transposed(pattern);
    double work = 0;
    for (std::size_t i = 0; i < pattern.row_count; ++i) {
        const auto length = static_cast<double>(by_rows.column(i).size());
        work += length * length;
    }
    // The search would take longer than any number of derivatives that it could save.
    if (work > 64 * static_cast<double>(count) * static_cast<double>(pattern.row_count)) {
        return diagonal_pattern(count);
    }
    Pattern colours; // an entry in each column
    IndexList barred_for(count, no_index);
    for (std::size_t j = 0; j < count; ++j) {
        for (const SparseIndex i : pattern.column(j)) {
            for (const SparseIndex other : by_rows.column(i)) {
                if (other >= j) {
                    break;
                }
                barred_for[colours.rows[other]] = sparse_index(j);
            }
        }
        std::size_t colour = 0;
        while (barred_for[colour] == j) {
            ++colour;
        }
        colours.rows.push_back(sparse_index(colour));
        colours.row_count = std::max(colours.row_count, colour + 1);
        end_column(colours);
    }
    return transposed(colours);
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/buffer.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/sparse/structure.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith::detail {

template <class T>
struct SparseMatrix {
    SharedStructure structure;
    Buffer<T> values; ///< In the order of the pattern's entries.

    /// Before its entries are set.
    void reshape(const SharedStructure& wanted) {
        if (structure != wanted) {
            structure = wanted;
            values = Buffer<T>(wanted->pattern.rows.size());
        }
    }

    [[nodiscard]] const Pattern& pattern() const { return structure->pattern; }
    [[nodiscard]] std::size_t size() const { return pattern().row_count; }

    T operator()(std::size_t i, std::size_t j) const {
        const auto rows = pattern().column(j);
        const auto found = std::lower_bound(rows.begin(), rows.end(), i);
        return found != rows.end() && *found == i
                   ? values[pattern().begin(j) + static_cast<std::size_t>(found - rows.begin())]
                   : T(0);
    }

    template <std::size_t N>
    [[nodiscard]] Vector<T, N> diagonal() const {
        return Vector<T, N>::generate(
            size(), [entries = values.data(), at = structure->diagonal.data()](std::size_t i) {
                return entries[at[i]];
            });
    }

    /// Calls `visit(i, j, value)`, column by column.
    template <class Visit>
    void for_each_entry(Visit visit) const {
        const Pattern& entries = pattern();
        for (std::size_t j = 0, e = 0; j < entries.column_count(); ++j) {
            for (const std::size_t end = entries.end(j); e < end; ++e) {
                visit(std::size_t{entries.rows[e]}, j, values[e]);
            }
        }
    }
};

} // namespace odelith::detail

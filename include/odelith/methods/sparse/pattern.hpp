#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <span>
#include <vector>

// The functions of this folder that need no type are templates all the same, so that only a program
// with a large model compiles them.
namespace odelith::detail {

using SparseIndex = std::uint32_t;
using IndexList = std::vector<SparseIndex>;

inline constexpr SparseIndex no_index = std::numeric_limits<SparseIndex>::max();

constexpr SparseIndex sparse_index(std::size_t i) { return static_cast<SparseIndex>(i); }

/// Where a matrix has entries, in compressed columns.
struct Pattern {
    std::size_t row_count = 0;
    IndexList ends{}; ///< Of each column, in `rows`.
    IndexList rows{};

    [[nodiscard]] std::size_t column_count() const { return ends.size(); }
    [[nodiscard]] std::size_t begin(std::size_t j) const { return j == 0 ? 0 : ends[j - 1]; }
    [[nodiscard]] std::size_t end(std::size_t j) const { return ends[j]; }
    [[nodiscard]] std::span<const SparseIndex> column(std::size_t j) const {
        return {rows.data() + begin(j), end(j) - begin(j)};
    }
};

/// Closes the column whose rows have just been added.
template <class = void>
void end_column(Pattern& pattern) {
    pattern.ends.push_back(sparse_index(pattern.rows.size()));
}

template <class = void>
Pattern diagonal_pattern(std::size_t size) {
    Pattern made{.row_count = size};
    for (std::size_t j = 0; j < size; ++j) {
        made.rows.push_back(sparse_index(j));
        end_column(made);
    }
    return made;
}

/// The rows of each of its columns rise.
template <class = void>
Pattern transposed(const Pattern& pattern) {
    Pattern made{.row_count = pattern.column_count(),
                 .ends = IndexList(pattern.row_count),
                 .rows = IndexList(pattern.rows.size())};
    for (const SparseIndex i : pattern.rows) {
        ++made.ends[i];
    }
    SparseIndex total = 0;
    for (SparseIndex& place : made.ends) {
        total += place;
        place = total - place;
    }
    for (std::size_t j = 0; j < pattern.column_count(); ++j) {
        for (const SparseIndex i : pattern.column(j)) {
            made.rows[made.ends[i]++] = sparse_index(j);
        }
    }
    return made;
}

/// Of two patterns whose rows rise.
template <class = void>
Pattern united(const Pattern& a, const Pattern& b) {
    Pattern made{.row_count = a.row_count};
    for (std::size_t j = 0; j < a.column_count(); ++j) {
        std::set_union(a.column(j).begin(), a.column(j).end(), b.column(j).begin(),
                       b.column(j).end(), std::back_inserter(made.rows));
        end_column(made);
    }
    return made;
}

} // namespace odelith::detail

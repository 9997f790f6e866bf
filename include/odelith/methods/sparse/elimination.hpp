#pragma once

#include <odelith/methods/sparse/pattern.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>

namespace odelith::detail {

/// The pivots of an LU factorisation, and where its factors have entries off the diagonal. Their
/// rows and columns are numbered by the steps of the elimination.
struct Elimination {
    IndexList columns{}; ///< Of the matrix, for each step.
    IndexList rows{};
    IndexList step_of_row{};
    Pattern lower{};
    Pattern upper{};
    /// The column of each entry, so that a substitution is one loop with no branch.
    IndexList lower_columns{};
    IndexList upper_columns{};
    /// How many fours of adjacent rows each column of `lower` ends with. Fill gathers there.
    IndexList lower_fours{};
};

/// Turns the rows of `lower` from those of the matrix into steps, in rising order.
template <class = void>
void number_by_steps(Elimination& made) {
    for (SparseIndex& i : made.lower.rows) {
        i = made.step_of_row[i];
    }
    for (std::size_t k = 0; k < made.rows.size(); ++k) {
        SparseIndex* const first = made.lower.rows.data() + made.lower.begin(k);
        SparseIndex* const last = made.lower.rows.data() + made.lower.end(k);
        std::sort(first, last);
        SparseIndex fours = 0;
        for (const SparseIndex* next = last; next - first >= 4; next -= 4, ++fours) {
            if (*(last - 1) - *(next - 4) != (4 * fours) + 3) {
                break;
            }
        }
        made.lower_fours.push_back(fours);
    }
}

/// Follows Gaussian elimination column by column, as Gilbert and Peierls (1988) do.
///
/// `choose(made, candidates)` returns the next pivot's row. By then `made.upper` has that step's
/// column, and `made.lower` has the earlier ones, still in the rows of the matrix. There is no
/// result if the factors have more than `most_entries`.
template <std::invocable<const Elimination&, const IndexList&> Choose>
std::optional<Elimination> eliminate(const Pattern& pattern, IndexList order,
                                     std::size_t most_entries, Choose choose) {
    const std::size_t size = pattern.row_count;
    Elimination made{.columns = std::move(order), .step_of_row = IndexList(size, no_index)};
    IndexList seen_in(size, no_index);
    IndexList candidates;
    for (SparseIndex step = 0; step < size; ++step) {
        IndexList& above = made.upper.rows;
        const std::size_t first = above.size();
        const auto reach = [&](std::span<const SparseIndex> rows) {
            for (const SparseIndex i : rows) {
                if (std::exchange(seen_in[i], step) != step) {
                    made.step_of_row[i] == no_index ? candidates.push_back(i)
                                                    : above.push_back(made.step_of_row[i]);
                }
            }
        };
        candidates.clear();
        reach(pattern.column(made.columns[step]));
        for (std::size_t e = first; e < above.size(); ++e) {
            reach(made.lower.column(above[e]));
        }
        std::sort(above.data() + first, above.data() + above.size());
        end_column(made.upper);

        const SparseIndex pivot = choose(std::as_const(made), std::as_const(candidates));
        made.rows.push_back(pivot);
        made.step_of_row[pivot] = step;
        for (const SparseIndex i : candidates) {
            if (i != pivot) {
                made.lower.rows.push_back(i);
            }
        }
        end_column(made.lower);
        made.lower_columns.resize(made.lower.rows.size(), step);
        made.upper_columns.resize(above.size(), step);
        if (made.lower.rows.size() + above.size() > most_entries) {
            return std::nullopt;
        }
    }
    number_by_steps(made);
    return made;
}

} // namespace odelith::detail

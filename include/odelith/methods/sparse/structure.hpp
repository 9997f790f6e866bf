#pragma once

#include <odelith/methods/sparse/band.hpp>
#include <odelith/methods/sparse/elimination.hpp>
#include <odelith/methods/sparse/pattern.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

namespace odelith::detail {

/// An entry of L above this calls for another pivot.
inline constexpr int largest_multiplier = 1000;

/// All that follows from the pattern of a square matrix, whatever its values.
struct SparseStructure {
    Pattern pattern; ///< Its rows rise, and it has the diagonal.
    IndexList diagonal{};
    Pattern colours{}; ///< The columns of each colour.
    IndexList colour_of{};
    /// With pivots on the diagonal. There is none if the factors are too full to gain from it.
    std::optional<Elimination> elimination{};
    std::optional<Band> band{};
    std::size_t most_entries = 0; ///< Of factors with other pivots.
};

using SharedStructure = std::shared_ptr<const SparseStructure>;

/// With no colours. `order` is that of the elimination, if it has one.
template <class = void>
SparseStructure structure_of(Pattern pattern, std::optional<IndexList> order,
                             std::size_t most_entries) {
    SparseStructure made{.pattern = std::move(pattern), .most_entries = most_entries};
    for (std::size_t j = 0; j < made.pattern.column_count(); ++j) {
        std::size_t e = made.pattern.begin(j);
        while (made.pattern.rows[e] != j) {
            ++e;
        }
        made.diagonal.push_back(sparse_index(e));
    }
    if (order) {
        made.elimination = eliminate(made.pattern, *std::move(order), most_entries,
                                     [](const Elimination& so_far, const IndexList& /*rows*/) {
                                         return so_far.columns[so_far.rows.size()];
                                     });
    }
    return made;
}

/// What a solve has learnt of its Jacobian's pattern. The driver holds it, since a fixed-step
/// method keeps nothing from one step to the next.
struct Sparsity {
    std::size_t matrix_rows = no_index; ///< The most that a dense Jacobian may have.
    SharedStructure structure{};
    bool is_dense = false;
    bool exceeds_limit = false;
    unsigned doubts = 0;   ///< Since the last search.
    unsigned patience = 0; ///< So many go by without one.

    /// With more entries, dense factors are faster, or sparse ones take more memory than the
    /// largest dense ones.
    [[nodiscard]] std::size_t most_entries(std::size_t size) const {
        const std::size_t rows = std::min({size, matrix_rows, std::size_t{30'000}});
        return rows * rows / 3;
    }
};

} // namespace odelith::detail

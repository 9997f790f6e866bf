#pragma once

#include <odelith/methods/sparse/sparse_matrix.hpp>
#include <odelith/methods/sparse/structure.hpp>

#include <cstddef>
#include <memory>
#include <utility>

namespace odelith::detail {

/// The matrix that couples the stages of a step: a copy of a sparse Jacobian, with its rows scaled,
/// for each pair of stages.
template <class T, std::size_t Stages>
class StageMatrix {
  public:
    [[nodiscard]] const SparseMatrix<T>& matrix() const { return matrix_; }

    /// `gain(row stage, column stage, i)` scales row i of that copy. The Jacobian must have sparse
    /// factors.
    template <class Gain>
    void assign(const SparseMatrix<T>& jacobian, Gain gain) {
        if (source_ != jacobian.structure) {
            source_ = jacobian.structure;
            matrix_.reshape(std::make_shared<const SparseStructure>(repeated(*source_)));
        }
        const Pattern& pattern = jacobian.pattern();
        T* entry = matrix_.values.data();
        for (std::size_t stage = 0; stage < Stages; ++stage) {
            for (std::size_t j = 0; j < jacobian.size(); ++j) {
                for (std::size_t n = 0; n < Stages; ++n) {
                    for (std::size_t e = pattern.begin(j); e < pattern.end(j); ++e) {
                        *entry++ = gain(n, stage, pattern.rows[e]) * jacobian.values[e];
                    }
                }
            }
        }
    }

  private:
    /// The stages of a compartment are eliminated one after another.
    static SparseStructure repeated(const SparseStructure& one) {
        const std::size_t size = one.pattern.row_count;
        Pattern pattern{.row_count = Stages * size};
        // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the caller has checked
        const IndexList& columns = one.elimination->columns;
        IndexList order;
        for (std::size_t column = 0; column < Stages * size; ++column) {
            for (std::size_t n = 0; n < Stages; ++n) {
                for (const SparseIndex i : one.pattern.column(column % size)) {
                    pattern.rows.push_back(sparse_index((n * size) + i));
                }
            }
            end_column(pattern);
            order.push_back(sparse_index(((column % Stages) * size) + columns[column / Stages]));
        }
        return structure_of(std::move(pattern), std::move(order),
                            Stages * Stages * (one.most_entries + size));
    }

    SharedStructure source_;
    SparseMatrix<T> matrix_;
};

} // namespace odelith::detail

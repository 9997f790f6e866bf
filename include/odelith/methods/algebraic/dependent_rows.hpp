#pragma once

#include <odelith/core/math.hpp>
#include <odelith/methods/algebraic/mass_entries.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// Finds the rows of a sparse matrix that are sums of multiples of earlier ones, by Gaussian
/// elimination a row at a time.
template <class T>
class DependentRows {
  public:
    struct Term {
        std::size_t index = 0;
        T value{};
    };
    using Row = std::vector<Term>;

    explicit DependentRows(std::size_t size)
        : left_(size), gross_(size), pivot_of_(size, no_index) {}

    /// Takes the next row. If it depends on others, `sums` gets (row, other, multiple) for each.
    void add(std::size_t index, const Row& row, std::vector<MatrixEntry<T>>& sums) {
        Pivot next{.row = index};
        std::size_t first = pivots_.size();
        for (const auto& [j, value] : row) {
            accumulate(j, value);
            first = std::min(first, pivot_of_[j]);
        }
        for (std::size_t k = first; k < pivots_.size(); ++k) {
            const Pivot& pivot = pivots_[k];
            if (remains(pivot.largest.index)) {
                const T multiple = left_[pivot.largest.index] / pivot.largest.value;
                next.multiples.push_back({k, multiple});
                for (const auto& [j, value] : pivot.reduced) {
                    accumulate(j, T(-multiple * value));
                }
            }
        }
        for (const std::size_t j : touched_) {
            if (pivot_of_[j] == no_index && remains(j)) {
                next.reduced.push_back({j, left_[j]});
                if (magnitude(left_[j]) > magnitude(next.largest.value)) {
                    next.largest = next.reduced.back();
                }
            }
            left_[j] = gross_[j] = 0;
        }
        touched_.clear();
        if (!next.reduced.empty()) {
            pivot_of_[next.largest.index] = pivots_.size();
            pivots_.push_back(std::move(next));
        } else if (!row.empty()) {
            express(next, sums);
        }
    }

  private:
    struct Pivot {
        std::size_t row = 0;
        Term largest{};
        Row reduced{};
        Row multiples{}; ///< Of the earlier reduced rows that were taken out of it.
    };

    void accumulate(std::size_t j, const T& value) {
        if (gross_[j] == 0) {
            touched_.push_back(j);
        }
        left_[j] += value;
        gross_[j] += magnitude(value);
    }

    /// Whether more than rounding is left in that column.
    [[nodiscard]] bool remains(std::size_t j) const {
        return magnitude(left_[j]) > 256 * epsilon<T>() * gross_[j];
    }

    /// Turns multiples of reduced rows into those of the matrix's own.
    void express(const Pivot& dependent, std::vector<MatrixEntry<T>>& sums) {
        for (const auto& [k, multiple] : dependent.multiples) {
            left_[k] = multiple;
        }
        for (std::size_t k = pivots_.size(); k-- > 0;) {
            if (const T multiple = std::exchange(left_[k], T(0)); multiple != 0) {
                sums.push_back({dependent.row, pivots_[k].row, multiple});
                for (const auto& [earlier, factor] : pivots_[k].multiples) {
                    left_[earlier] -= multiple * factor;
                }
            }
        }
    }

    std::vector<T> left_;
    std::vector<T> gross_; ///< The sizes of the terms that `left_` is the sum of.
    std::vector<std::size_t> touched_;
    std::vector<std::size_t> pivot_of_; ///< For each column.
    std::vector<Pivot> pivots_;
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/dependent_rows.hpp>
#include <odelith/methods/algebraic/mass_entries.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The M of M x' = f. An equation whose row of M depends on others has those taken out of it, on
/// both sides. That leaves a row of exact zeros, which a large shift cannot turn into noise.
template <class T, std::size_t N, bool Couples>
class MassMatrix {
    using X = Vector<T, N>;
    using Entries = std::vector<MatrixEntry<T>>;

  public:
    /// At the start, and after the parameters have changed.
    template <class M, class State, class Parameters>
    Failure read(const M& model, const State& like, const Parameters& p) {
        diagonal_ = X::constant(scalar_count(like), T(1));
        off_diagonal_.clear();
        sums_.clear();
        Failure failure =
            read_mass_matrix(model, like, p, MassEntries<T>{&diagonal_[0], &off_diagonal_});
        if constexpr (Couples) {
            if (!failure && !off_diagonal_.empty()) {
                clear_dependent_rows();
            }
        }
        row_sizes_ = X::generate(size(), [&](std::size_t i) { return magnitude(diagonal_[i]); });
        for (const MatrixEntry<T>& entry : off_diagonal_) {
            row_sizes_[entry.row] += magnitude(entry.value);
        }
        is_singular_ = count_where(size(), [&](std::size_t i) { return is_constraint(i); }) > 0;
        return failure;
    }

    [[nodiscard]] std::size_t size() const { return diagonal_.size(); }
    [[nodiscard]] bool is_singular() const { return is_singular_; }
    [[nodiscard]] const T& row_size(std::size_t i) const { return row_sizes_[i]; }
    [[nodiscard]] bool is_constraint(std::size_t i) const { return row_sizes_[i] == 0; }
    [[nodiscard]] const Entries& off_diagonal() const { return off_diagonal_; }

    /// Whether the constraints may have a part in fixing this compartment.
    [[nodiscard]] bool is_algebraic(std::size_t j) const {
        return diagonal_[j] == 0 ? is_singular_ : is_singular_ && !off_diagonal_.empty();
    }

    [[nodiscard]] X times(const X& v) const {
        X product = X::generate(size(), [&](std::size_t i) -> T { return diagonal_[i] * v[i]; });
        if constexpr (Couples) {
            for (const auto& [i, j, entry] : off_diagonal_) {
                product[i] += entry * v[j];
            }
        }
        return product;
    }

    template <class S>
    [[nodiscard]] Vector<S, N> diagonal_times(const S& shift) const {
        return Vector<S, N>::generate(size(),
                                      [&](std::size_t i) -> S { return shift * S(diagonal_[i]); });
    }

    /// Does to the rows of `rhs` what was done to those of M.
    template <class S>
    [[nodiscard]] Vector<S, N> combined(Vector<S, N> value) const {
        for (const auto& [i, other, multiple] : sums_) {
            value[i] = value[i] - (S(multiple) * value[other]);
        }
        return value;
    }

    /// Makes room for the entries of M in the pattern of the Jacobian.
    void add_pattern_to(Sparsity& known) const {
        const auto has_place = [&](const MatrixEntry<T>& entry) {
            return known.structure &&
                   place_in_pattern(known.structure->pattern, entry.row, entry.column) <
                       known.structure->pattern.rows.size();
        };
        if (!std::all_of(off_diagonal_.begin(), off_diagonal_.end(), has_place)) {
            Pattern by_rows{.row_count = size()};
            for (const auto& row : rows()) {
                for (const auto& term : row) {
                    by_rows.rows.push_back(sparse_index(term.index));
                }
                end_column(by_rows);
            }
            extend(known, transposed(by_rows), size());
        }
    }

  private:
    [[nodiscard]] std::vector<typename DependentRows<T>::Row> rows() const {
        std::vector<typename DependentRows<T>::Row> all(size());
        for (std::size_t i = 0; i < size(); ++i) {
            if (diagonal_[i] != 0) {
                all[i].push_back({i, diagonal_[i]});
            }
        }
        for (const auto& [i, j, entry] : off_diagonal_) {
            all[i].push_back({j, entry});
        }
        return all;
    }

    [[gnu::noinline]] void clear_dependent_rows() {
        DependentRows<T> elimination(size());
        const auto all = rows();
        AlgebraicRows dependent{std::vector<bool>(size()), {}};
        for (std::size_t i = 0; i < size(); ++i) {
            const std::size_t before = sums_.size();
            elimination.add(i, all[i], sums_);
            dependent.listed[i] = sums_.size() > before;
        }
        static_cast<void>(clear_rows(dependent, MassEntries<T>{&diagonal_[0], &off_diagonal_}));
    }

    X diagonal_{};
    X row_sizes_{};
    Entries off_diagonal_;
    Entries sums_; ///< (row, other, multiple) for what was taken out of each dependent row.
    bool is_singular_ = false;
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/buffer.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/sparse/elimination.hpp>
#include <odelith/methods/sparse/sparse_matrix.hpp>
#include <odelith/methods/stiff/complex.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Solves (diag(shift) - J) x = b for a sparse J, as L D U with units on the diagonals of L and U.
/// It keeps its pivots for as long as they are safe, and then only computes numbers and allocates
/// nothing. Eigen's SparseLU searches and allocates each time.
template <class S>
class SparseLu {
    /// The real type of `S`. J is complex too where it holds a part of a mass matrix.
    using Size = typename PartOf<S>::Type;

  public:
    /// The structure of J must have an elimination.
    template <class R>
    [[gnu::noinline]] void factor(const S* shift, const SparseMatrix<R>& jacobian) {
        if (structure_ != jacobian.structure) {
            structure_ = jacobian.structure;
            pivoted_.reset();
        }
        if (compute(shift, jacobian)) {
            return;
        }
        const Buffer<Size> scales = row_scales(shift, jacobian);
        if (is_safe(scales)) {
            return;
        }
        pivoted_ = choose_pivots(shift, jacobian, scales);
        compute(shift, jacobian);
        if (!pivoted_) { // a shorter step has a larger diagonal
            inverse_pivots_[0] = S(std::numeric_limits<Size>::quiet_NaN());
        }
    }

    /// In place. Each row of `x` has `width` entries, for as many systems.
    [[gnu::noinline]] void solve(S* x, std::size_t width) const {
        width == 1 ? substitute(x, std::integral_constant<std::size_t, 1>{}) : substitute(x, width);
    }

  private:
    [[nodiscard]] const Elimination& elimination() const {
        // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the caller has checked
        return pivoted_ ? *pivoted_ : *structure_->elimination;
    }

    template <class Width>
    void substitute(S* const x, const Width width) const {
        const Elimination& plan = elimination();
        const std::size_t size = inverse_pivots_.size();
        Buffer<S> held(size * width);
        S* const y = held.data();
        const auto subtract = [&](std::size_t i, const S factor, std::size_t j) {
            for (std::size_t c = 0; c < width; ++c) {
                y[(i * width) + c] -= factor * y[(j * width) + c];
            }
        };
        for (std::size_t k = 0; k < size; ++k) {
            std::copy_n(x + (plan.rows[k] * width), std::size_t{width}, y + (k * width));
        }
        for (std::size_t e = 0, count = lower_.size(); e < count; ++e) {
            subtract(plan.lower.rows[e], lower_[e], plan.lower_columns[e]);
        }
        for (std::size_t k = 0; k < size; ++k) {
            for (std::size_t c = 0; c < width; ++c) {
                y[(k * width) + c] *= inverse_pivots_[k];
            }
        }
        for (std::size_t e = upper_.size(); e-- > 0;) {
            subtract(plan.upper.rows[e], upper_[e], plan.upper_columns[e]);
        }
        for (std::size_t k = 0; k < size; ++k) {
            std::copy_n(y + (k * width), std::size_t{width}, x + (plan.columns[k] * width));
        }
    }

    /// Pivots are compared in rows of like size, or the compartments' units would choose them.
    template <class R>
    static Buffer<Size> row_scales(const S* shift, const SparseMatrix<R>& jacobian) {
        using std::abs;
        auto scales = Buffer<Size>::generate(jacobian.size(),
                                             [&](std::size_t i) -> Size { return abs(shift[i]); });
        const IndexList& rows = jacobian.pattern().rows;
        for (std::size_t e = 0; e < rows.size(); ++e) {
            scales[rows[e]] += abs(jacobian.values[e]);
        }
        fill_entries(scales.data(), scales.size(),
                     [&](std::size_t i) -> Size { return 1 / scales[i]; });
        return scales;
    }

    /// Puts column `j` of the matrix into `work`, each row at its `place`.
    template <class R, class Place>
    static void scatter(S* work, const S* shift, const SparseMatrix<R>& jacobian, std::size_t j,
                        Place place) {
        const Pattern& pattern = jacobian.pattern();
        for (std::size_t e = pattern.begin(j); e < pattern.end(j); ++e) {
            work[place(pattern.rows[e])] = S(R(-jacobian.values[e]));
        }
        work[place(j)] += shift[j];
    }

    /// Takes `multiple` times column `k` of L out of `work`. Its last rows, in `fours` that are
    /// adjacent, fill SIMD registers.
    static void reduce(S* work, const Pattern& lower, const S* values, std::size_t k,
                       const S multiple, std::size_t fours = 0) {
        const std::size_t last = lower.end(k) - (4 * fours);
        for (std::size_t e = lower.begin(k); e < last; ++e) {
            work[lower.rows[e]] -= values[e] * multiple;
        }
        if (fours > 0) {
            S* const rows = work + lower.rows[last];
            fill_entries(rows, 4 * fours, [&, column = values + last](std::size_t i) -> S {
                return rows[i] - (column[i] * multiple);
            });
        }
    }

    [[nodiscard]] bool is_safe(const Buffer<Size>& scales) const {
        using std::abs;
        const Elimination& plan = elimination();
        return count_where(lower_.size(), [&](std::size_t e) {
                   return !(abs(lower_[e]) * scales[plan.rows[plan.lower.rows[e]]] <=
                            largest_multiplier * scales[plan.rows[plan.lower_columns[e]]]);
               }) == 0;
    }

    /// False if a pivot may be too small.
    template <class R>
    [[gnu::noinline]] bool compute(const S* shift, const SparseMatrix<R>& jacobian) {
        using std::abs;
        const Elimination& plan = elimination();
        const auto fit = [](Buffer<S>& values, std::size_t size) {
            if (values.size() != size) {
                values = Buffer<S>(size);
            }
        };
        fit(lower_, plan.lower.rows.size());
        fit(upper_, plan.upper.rows.size());
        fit(inverse_pivots_, jacobian.size());
        auto work = Buffer<S>::generate(jacobian.size(), [](std::size_t /*i*/) { return S(0); });
        bool safe = true;
        for (std::size_t k = 0; k < work.size(); ++k) {
            scatter(work.data(), shift, jacobian, plan.columns[k],
                    [&](std::size_t i) { return plan.step_of_row[i]; });
            for (std::size_t e = plan.upper.begin(k); e < plan.upper.end(k); ++e) {
                const std::size_t above = plan.upper.rows[e];
                const S entry = std::exchange(work[above], S(0));
                upper_[e] = entry * inverse_pivots_[above];
                reduce(work.data(), plan.lower, lower_.data(), above, entry,
                       plan.lower_fours[above]);
            }
            const S inverse = inverse_pivots_[k] = S(1) / std::exchange(work[k], S(0));
            for (std::size_t e = plan.lower.begin(k); e < plan.lower.end(k); ++e) {
                lower_[e] = std::exchange(work[plan.lower.rows[e]], S(0)) * inverse;
                safe &= abs(lower_[e]) <= largest_multiplier;
            }
        }
        return safe;
    }

    /// It stays on the diagonal where that is safe with a margin, so that the choice lasts.
    template <class R>
    [[gnu::noinline]] std::optional<Elimination> choose_pivots(const S* shift,
                                                               const SparseMatrix<R>& jacobian,
                                                               const Buffer<Size>& scales) const {
        using std::abs;
        std::vector<S> work(jacobian.size(), S(0));
        std::vector<S> lower;
        const auto choose = [&](const Elimination& so_far, const IndexList& candidates) {
            const std::size_t step = so_far.rows.size();
            const std::size_t j = so_far.columns[step];
            scatter(work.data(), shift, jacobian, j, [](std::size_t i) { return i; });
            for (const SparseIndex above : so_far.upper.column(step)) {
                reduce(work.data(), so_far.lower, lower.data(), above,
                       std::exchange(work[so_far.rows[above]], S(0)));
            }
            const auto merit = [&](SparseIndex i) -> Size {
                return abs(work[i]) * scales[i] * (i == j ? largest_multiplier / 10 : 1);
            };
            SparseIndex pivot = candidates[0];
            for (const SparseIndex i : candidates) {
                pivot = merit(i) > merit(pivot) ? i : pivot;
            }
            const S inverse = S(1) / std::exchange(work[pivot], S(0));
            for (const SparseIndex i : candidates) {
                if (i != pivot) {
                    lower.push_back(std::exchange(work[i], S(0)) * inverse);
                }
            }
            return pivot;
        };
        return eliminate(jacobian.pattern(), elimination().columns, structure_->most_entries,
                         choose);
    }

    SharedStructure structure_;
    std::optional<Elimination> pivoted_; ///< Once a pivot has had to leave the diagonal.
    Buffer<S> lower_;
    Buffer<S> upper_;
    Buffer<S> inverse_pivots_;
};

} // namespace odelith::detail

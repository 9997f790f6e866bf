#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/pivots.hpp>
#include <odelith/methods/stiff/quad_lu.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// Solves (diag(shift) - J) x = b, the linear system of every implicit step. A singular one gives a
/// result that is not finite.
template <class S, std::size_t N>
class ShiftedLu {
  public:
    template <class R, class Pivots = LargestPivots>
    [[gnu::noinline]] void factor(const Vector<S, N>& shift, const SquareMatrix<R, N>& jacobian,
                                  Pivots /*rule*/ = {}) {
        lu_.resize(shift.size());
        if constexpr (N == dynamic) {
            source_ = Indices::zeros(size());
            inverse_pivots_ = shift;
        }
        for (std::size_t j = 0; j < size(); ++j) {
            for (std::size_t i = 0; i < size(); ++i) {
                lu_(i, j) = -S(jacobian(i, j));
            }
            lu_(j, j) += shift[j];
            source_[j] = j;
        }
        decompose<Pivots>();
    }

    /// A step solves many times, one after another. Eigen's own solve would put N divisions in a
    /// row on that path.
    [[nodiscard]] Vector<S, N> solve(const Vector<S, N>& b) const {
        const std::size_t rows = size();
        if constexpr (N == dynamic) {
            if (b.size() > rows) {
                return solve_with_sensitivities(b);
            }
        }
        auto x = Vector<S, N>::generate(rows, [&](std::size_t i) { return b[source_[i]]; });
#pragma GCC unroll 8
        for (std::size_t j = 0; j < rows; ++j) {
#pragma GCC unroll 8
            for (std::size_t i = j + 1; i < rows; ++i) {
                x[i] -= lu_(i, j) * x[j];
            }
        }
#pragma GCC unroll 8
        for (std::size_t done = 0; done < rows; ++done) {
            const std::size_t j = rows - 1 - done;
            x[j] *= inverse_pivots_[j];
#pragma GCC unroll 8
            for (std::size_t i = 0; i < j; ++i) {
                x[i] -= lu_(i, j) * x[j];
            }
        }
        return x;
    }

  private:
    using Indices = Vector<std::size_t, N>;

    [[nodiscard]] std::size_t size() const { return lu_.size(); }

    /// After the values, `b` has a row of derivatives for each. Their columns are solved together.
    [[gnu::noinline]] Vector<S, N> solve_with_sensitivities(const Vector<S, N>& b) const {
        const std::size_t rows = size();
        const std::size_t width = (b.size() / rows) - 1;
        auto x = unset_vector<S, N>(b.size());
        const auto values = solve(leading(b, rows));
        std::copy(values.begin(), values.end(), x.begin());
        std::size_t first = 0;
        const auto take = [&]<std::size_t Count>(std::integral_constant<std::size_t, Count>) {
            for (; first + Count <= width; first += Count) {
                solve_columns<Count>(&x[rows + first], &b[rows + first], width);
            }
        };
        take(std::integral_constant<std::size_t, 8>{});
        take(std::integral_constant<std::size_t, 4>{});
        take(std::integral_constant<std::size_t, 2>{}); // a row is made of pairs
        return x;
    }

    template <std::size_t Count>
    void solve_columns(S* x, const S* b, std::size_t stride) const {
        using Row = Vector<S, Count>;
        const auto reduced = [&](const S* start, std::size_t i, std::size_t from, std::size_t to) {
            Row row = Row::generate([&](std::size_t k) { return start[k]; });
            for (std::size_t j = from; j < to; ++j) {
                if (const S factor = lu_(i, j); factor != S(0)) {
                    row = Row::generate([&](std::size_t k) -> S {
                        return row[k] - (factor * x[(j * stride) + k]);
                    });
                }
            }
            return row;
        };
        for (std::size_t i = 0; i < size(); ++i) {
            const Row row = reduced(b + (source_[i] * stride), i, 0, i);
            std::copy(row.begin(), row.end(), x + (i * stride));
        }
        for (std::size_t i = size(); i-- > 0;) {
            const Row row = inverse_pivots_[i] * reduced(x + (i * stride), i, i + 1, size());
            std::copy(row.begin(), row.end(), x + (i * stride));
        }
    }

    /// A large matrix is eliminated by several columns in one pass over its memory.
    static constexpr std::size_t panel = N <= 128 ? 1 : 8;

    /// Gaussian elimination with partial pivoting. Eigen's allocates, makes no use of zeros, and is
    /// slow to compile.
    template <class Pivots>
    void decompose() {
        for (std::size_t first = 0; first < size(); first += panel) {
            const std::size_t last = std::min(first + panel, size());
            for (std::size_t k = first; k < last; ++k) {
                const auto at = [this](std::size_t i, std::size_t j) { return lu_(i, j); };
                swap_rows(k, Pivots::keeps_diagonal(at, k, size()) ? k : pivot_row(k));
                inverse_pivots_[k] = S(1) / lu_(k, k);
                for (std::size_t i = k + 1; i < size(); ++i) {
                    lu_(i, k) *= inverse_pivots_[k];
                }
                for (std::size_t j = k + 1; j < last; ++j) {
                    eliminate<1>(k, j, size());
                }
            }
            for (std::size_t j = last; j < size(); ++j) {
                for (std::size_t k = first; k + 1 < last; ++k) {
                    eliminate<1>(k, j, last);
                }
                eliminate<panel>(first, j, size());
            }
        }
    }

    /// Takes `Count` columns from `first` on out of column `j`, in the rows below them up to `end`.
    template <std::size_t Count>
    void eliminate(std::size_t first, std::size_t j, std::size_t end) {
        const auto above =
            Vector<S, Count>::generate(Count, [&](std::size_t k) { return lu_(first + k, j); });
        bool needed = N <= 4;
        for (const S& entry : above) {
            needed = needed || entry != S(0);
        }
        // Most compartments do not meet, so most of a large model's columns need nothing.
        std::size_t i = needed ? first + Count : end;
        for (; Count > 1 && i + 8 <= end; i += 8) {
            subtract<8>(above, first, i, j);
        }
        for (; i < end; ++i) {
            subtract<1>(above, first, i, j);
        }
    }

    /// A fixed number of rows, which the compiler puts in SIMD registers at any level.
    template <std::size_t Rows, std::size_t Count>
    void subtract(const Vector<S, Count>& above, std::size_t first, std::size_t i, std::size_t j) {
        auto entries =
            Vector<S, Rows>::generate(Rows, [&](std::size_t r) { return lu_(i + r, j); });
#pragma GCC unroll 8
        for (std::size_t k = 0; k < Count; ++k) {
#pragma GCC unroll 8
            for (std::size_t r = 0; r < Rows; ++r) {
                entries[r] -= lu_(i + r, first + k) * above[k];
            }
        }
#pragma GCC unroll 8
        for (std::size_t r = 0; r < Rows; ++r) {
            lu_(i + r, j) = entries[r];
        }
    }

    [[nodiscard]] std::size_t pivot_row(std::size_t k) const {
        using std::abs;
        std::size_t best = k;
        for (std::size_t i = k + 1; i < size(); ++i) {
            best = abs(lu_(i, k)) > abs(lu_(best, k)) ? i : best;
        }
        return best;
    }

    void swap_rows(std::size_t a, std::size_t b) {
        std::swap(source_[a], source_[b]);
        for (std::size_t j = 0; a != b && j < size(); ++j) {
            std::swap(lu_(a, j), lu_(b, j));
        }
    }

    SquareMatrix<S, N> lu_;
    Vector<S, N> inverse_pivots_{};
    Indices source_{}; ///< The row of the matrix that each row of the factors came from.
};

template <FitsQuads S, std::size_t N>
    requires(N > 4 && N <= largest_inline_matrix)
class ShiftedLu<S, N> : public QuadLu<S, N> {};

} // namespace odelith::detail

#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <Eigen/Core>
#include <Eigen/LU>

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// Solves (shift I - J) x = b, the linear system of every implicit step. A singular one gives a
/// result that is not finite.
template <class S, std::size_t N>
class ShiftedLu {
  public:
    template <class R>
    void factor(const S& shift, const SquareMatrix<R, N>& jacobian) {
        factor(Vector<S, N>::filled(shift), jacobian);
    }

    /// With a shift of its own for each row.
    template <class R>
    [[gnu::noinline]] void factor(const Vector<S, N>& shift, const SquareMatrix<R, N>& jacobian) {
        for (std::size_t j = 0; j < N; ++j) {
            for (std::size_t i = 0; i < N; ++i) {
                lu_(i, j) = -S(jacobian(i, j));
            }
            lu_(j, j) += shift[j];
            source_[j] = j;
        }
        if constexpr (N > 128) {
            decompose_in_blocks();
        } else {
            decompose();
        }
    }

    /// A step solves many times, one after another. Eigen's own solve would put N divisions in a
    /// row on that path.
    [[nodiscard]] Vector<S, N> solve(const Vector<S, N>& b) const {

        auto x = Vector<S, N>::generate([&](std::size_t i) { return b[source_[i]]; });
#pragma GCC unroll 8
        for (std::size_t j = 0; j < N; ++j) {
#pragma GCC unroll 8
            for (std::size_t i = j + 1; i < N; ++i) {
                x[i] -= lu_(i, j) * x[j];
            }
        }
#pragma GCC unroll 8
        for (std::size_t done = 0; done < N; ++done) {
            const std::size_t j = N - 1 - done;
            x[j] *= inverse_pivots_[j];
#pragma GCC unroll 8
            for (std::size_t i = 0; i < j; ++i) {
                x[i] -= lu_(i, j) * x[j];
            }
        }
        return x;
    }

  private:
    /// Gaussian elimination with partial pivoting. Eigen's is slower at these sizes, and is
    /// compiled anew for each of them.
    void decompose() {
        for (std::size_t k = 0; k < N; ++k) {
            swap_rows(k, pivot_row(k));
            inverse_pivots_[k] = S(1) / lu_(k, k);
            for (std::size_t i = k + 1; i < N; ++i) {
                lu_(i, k) *= inverse_pivots_[k];
            }
            for (std::size_t j = k + 1; j < N; ++j) {
                const S above = lu_(k, j);
                // Most compartments do not meet, so most of a large model's columns need nothing.
                for (std::size_t i = N > 4 && above == S(0) ? N : k + 1; i < N; ++i) {
                    lu_(i, j) -= lu_(i, k) * above;
                }
            }
        }
    }

    [[nodiscard]] std::size_t pivot_row(std::size_t k) const {
        using std::abs;
        std::size_t best = k;
        for (std::size_t i = k + 1; i < N; ++i) {
            best = abs(lu_(i, k)) > abs(lu_(best, k)) ? i : best;
        }
        return best;
    }

    void swap_rows(std::size_t a, std::size_t b) {
        std::swap(source_[a], source_[b]);
        for (std::size_t j = 0; a != b && j < N; ++j) {
            std::swap(lu_(a, j), lu_(b, j));
        }
    }

    void decompose_in_blocks() {
        auto view = lu_.view();
        const Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixX<S>>> in_place(view);
        for (std::size_t i = 0; i < N; ++i) {
            source_[static_cast<std::size_t>(in_place.permutationP().indices()[index(i)])] = i;
            inverse_pivots_[i] = S(1) / lu_(i, i);
        }
    }

    SquareMatrix<S, N> lu_;
    Vector<S, N> inverse_pivots_{};
    std::array<std::size_t, N>
        source_{}; ///< The row of the matrix that each row of the factors came from.
};

} // namespace odelith::detail

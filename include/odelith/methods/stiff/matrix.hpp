#pragma once

#include <odelith/core/vector.hpp>

#include <Eigen/Core>
#include <Eigen/LU>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// Eigen refuses large matrices on the stack, so those of more than 64 rows are dynamic.
template <std::size_t N>
inline constexpr int matrix_extent = N <= 64 ? static_cast<int>(N) : Eigen::Dynamic;

template <class S, std::size_t N>
using SquareMatrix = Eigen::Matrix<S, matrix_extent<N>, matrix_extent<N>>;

constexpr Eigen::Index index(std::size_t i) { return static_cast<Eigen::Index>(i); }

/// Solves (shift I - J) x = b, the linear system of every implicit step. A singular one gives a
/// result that is not finite.
template <class S, std::size_t N>
class ShiftedLu {
  public:
    ShiftedLu() : lu_(SquareMatrix<S, N>::Identity(index(N), index(N))) {}

    template <class Jacobian>
    void factor(const S& shift, const Jacobian& jacobian) {
        factor(Vector<S, N>::filled(shift), jacobian);
    }

    /// With a shift of its own for each row.
    template <class Jacobian>
    [[gnu::noinline]] void factor(const Vector<S, N>& shift, const Jacobian& jacobian) {
        if constexpr (N <= 4) { // Eigen's calls would then cost more than its arithmetic

            inline_all<typename Jacobian::Scalar>([&] { decompose(shift, jacobian); });
        } else {
            decompose(shift, jacobian);
        }
    }

    /// A step solves many times, one after another. Eigen's own solve would put N divisions in a
    /// row on that path.
    [[nodiscard]] Vector<S, N> solve(const Vector<S, N>& b) const {
        const auto& lu = lu_.matrixLU();
        auto x = Vector<S, N>::generate([&](std::size_t i) { return b[source_[i]]; });
#pragma GCC unroll 8
        for (std::size_t j = 0; j < N; ++j) {
#pragma GCC unroll 8
            for (std::size_t i = j + 1; i < N; ++i) {
                x[i] -= lu(index(i), index(j)) * x[j];
            }
        }
#pragma GCC unroll 8
        for (std::size_t done = 0; done < N; ++done) {
            const std::size_t j = N - 1 - done;
            x[j] *= inverse_pivots_[j];
#pragma GCC unroll 8
            for (std::size_t i = 0; i < j; ++i) {
                x[i] -= lu(index(i), index(j)) * x[j];
            }
        }
        return x;
    }

  private:
    template <class Jacobian>
    void decompose(const Vector<S, N>& shift, const Jacobian& jacobian) {

        lu_.compute(SquareMatrix<S, N>::NullaryExpr(
            index(N), index(N), [&](Eigen::Index i, Eigen::Index j) -> S {
                return (i == j ? shift[static_cast<std::size_t>(i)] : S(0)) - S(jacobian(i, j));
            }));
        for (std::size_t i = 0; i < N; ++i) {
            source_[static_cast<std::size_t>(lu_.permutationP().indices()[index(i)])] = i;
            inverse_pivots_[i] = S(1) / lu_.matrixLU()(index(i), index(i));
        }
    }

    Eigen::PartialPivLU<SquareMatrix<S, N>> lu_;
    Vector<S, N> inverse_pivots_{};
    std::array<std::size_t, N>
        source_{}; ///< The row of the matrix that each row of the factors came from.
};

} // namespace odelith::detail

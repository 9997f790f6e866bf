#pragma once

#include <odelith/core/math.hpp>

#include <cstddef>

namespace odelith::detail {

// NOLINTBEGIN(*-avoid-c-arrays): they cost less of the compilers' budget for a constant expression

/// A small matrix as `from` `upper` `to`, where `to` is the inverse of `from`. `upper` is
/// triangular but for a block {{a, -b}, {b, a}} for each pair of eigenvalues a +- ib. Unlike a
/// basis of eigenvectors, this exists for every matrix. It is the real Schur form, by Francis's
/// double shifts (Golub and Van Loan, "Matrix Computations", section 7.5), with its blocks scaled.
template <std::size_t Size>
class SchurForm {
  public:
    using Matrix = long double[Size][Size];

    Matrix upper{};
    Matrix from{};
    Matrix to{};

    constexpr explicit SchurForm(const Matrix& matrix) {
        for (std::size_t i = 0; i < Size; ++i) {
            from[i][i] = to[i][i] = 1;
            for (std::size_t j = 0; j < Size; ++j) {
                upper[i][j] = matrix[i][j];
                norm_ += magnitude(matrix[i][j]);
            }
        }
        for (std::size_t rows = Size; rows > 1;) {
            rows -= split_off(rows);
        }
        for (std::size_t i = 0; i + 1 < Size; ++i) {
            if (upper[i + 1][i] != 0) {
                standardise(i);
            }
        }
    }

  private:
    static constexpr long double root(long double square) {
        long double value = square > 1 ? square : 1;
        while (square > 0 && (value + (square / value)) / 2 < value) {
            value = (value + (square / value)) / 2;
        }
        return square > 0 ? value : 0;
    }

    /// Iterates on the leading `rows` until the last one or two stand alone, and says how many.
    constexpr std::size_t split_off(std::size_t rows) {
        // A repeated eigenvalue converges slowly. What is dropped only slows Newton's method down.
        long double negligible = 1e-17L * norm_;
        for (int iteration = 1;; ++iteration) {
            for (std::size_t count = 1; count <= 2; ++count) {
                if (drop_if_below(rows - count, rows, negligible)) {
                    return count;
                }
            }
            const std::size_t p = rows - 2;
            const std::size_t q = rows - 1;
            // Out of a cycle, or a pattern of zeros that the shifts would keep.
            for (std::size_t i = 0; i < q && iteration % 12 == 0; ++i) {
                rotate(i, q, 0.8L, 0.6L);
            }
            shift(rows, upper[p][p] + upper[q][q],
                  (upper[p][p] * upper[q][q]) - (upper[p][q] * upper[q][p]));
            negligible *= 1.2L;
        }
    }

    /// What is left of the column `first`, in the rows from there up to `end`.
    constexpr bool drop_if_below(std::size_t first, std::size_t end, long double negligible) {
        long double sum = 0;
        for (std::size_t k = 0; k < first * (end - first); ++k) {
            sum += magnitude(upper[first + (k / first)][k % first]);
        }
        for (std::size_t k = 0; sum <= negligible && k < first * (end - first); ++k) {
            upper[first + (k / first)][k % first] = 0;
        }
        return sum <= negligible;
    }

    /// A QR step for the two shifts with this sum and product.
    constexpr void shift(std::size_t rows, long double sum, long double product) {
        Matrix shifted{};
        for (std::size_t i = 0; i < rows; ++i) {
            for (std::size_t j = 0; j < rows; ++j) {
                shifted[i][j] = (i == j ? product : 0) - (sum * upper[i][j]);
                for (std::size_t k = 0; k < rows; ++k) {
                    shifted[i][j] += upper[i][k] * upper[k][j];
                }
            }
        }
        for (std::size_t p = 0; p < rows; ++p) {
            for (std::size_t q = p + 1; q < rows; ++q) {
                long double x = shifted[p][p];
                long double y = shifted[q][p];
                normalise(x, y);
                mix_rows(shifted, p, q, {{x, y}, {-y, x}});
                rotate(p, q, x, y);
            }
        }
    }

    /// Of the block in the rows p and p + 1.
    constexpr void standardise(std::size_t p) {
        const std::size_t q = p + 1;
        const long double half_gap = (upper[p][p] - upper[q][q]) / 2;
        const long double discriminant = (half_gap * half_gap) + (upper[p][q] * upper[q][p]);
        if (discriminant < -1e-10L * norm_ * norm_) {
            const long double x = half_gap / root(-discriminant);
            const long double y = upper[q][p] / root(-discriminant);
            change_basis(p, q, {{1, x}, {0, y}}, {{1, -x / y}, {0, 1 / y}});
            return;
        }
        // Two forms of an eigenvector, of which the longer is accurate.
        const bool first = magnitude(upper[q][p]) >= magnitude(upper[p][q]);
        const long double spread = (half_gap < 0 ? -1 : 1) * root(discriminant);
        long double x = first ? half_gap + spread : upper[p][q];
        long double y = first ? upper[q][p] : -half_gap - spread;
        normalise(x, y);
        rotate(p, q, x, y);
        upper[q][p] = 0;
    }

    static constexpr void normalise(long double& x, long double& y) {
        const long double sum = magnitude(x) + magnitude(y);
        if (sum < 1e-100L) {
            x = 1;
            y = 0;
            return;
        }
        const long double length = sum * root(((x / sum) * (x / sum)) + ((y / sum) * (y / sum)));
        x /= length;
        y /= length;
    }

    constexpr void rotate(std::size_t p, std::size_t q, long double x, long double y) {
        change_basis(p, q, {{x, -y}, {y, x}}, {{x, y}, {-y, x}});
    }

    constexpr void change_basis(std::size_t p, std::size_t q, const long double (&by)[2][2],
                                const long double (&inverse)[2][2]) {
        mix_rows(upper, p, q, inverse);
        mix_rows(to, p, q, inverse);
        mix_columns(upper, p, q, by);
        mix_columns(from, p, q, by);
    }

    static constexpr void mix_rows(Matrix& matrix, std::size_t p, std::size_t q,
                                   const long double (&by)[2][2]) {
        for (std::size_t j = 0; j < Size; ++j) {
            const long double old = matrix[p][j];
            matrix[p][j] = (by[0][0] * old) + (by[0][1] * matrix[q][j]);
            matrix[q][j] = (by[1][0] * old) + (by[1][1] * matrix[q][j]);
        }
    }

    static constexpr void mix_columns(Matrix& matrix, std::size_t p, std::size_t q,
                                      const long double (&by)[2][2]) {
        for (std::size_t i = 0; i < Size; ++i) {
            const long double old = matrix[i][p];
            matrix[i][p] = (old * by[0][0]) + (matrix[i][q] * by[1][0]);
            matrix[i][q] = (old * by[0][1]) + (matrix[i][q] * by[1][1]);
        }
    }

    long double norm_ = 0;
};

// NOLINTEND(*-avoid-c-arrays)

} // namespace odelith::detail

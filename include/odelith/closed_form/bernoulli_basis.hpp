#pragma once

#include <odelith/platform/extended.hpp>

#include <Eigen/Core>
#include <Eigen/LU>

#include <cmath>

namespace odelith::detail {

/// The Bernoulli polynomials on [0, 1] up to a degree, each scaled to a mean square of 1. They
/// approach sines and cosines as the degree rises, and so nearly coincide: hence `Extended`.
class BernoulliBasis {
  public:
    using Matrix = Eigen::Matrix<Extended, Eigen::Dynamic, Eigen::Dynamic>;

    explicit BernoulliBasis(int degree) : powers_(Matrix::Zero(degree + 1, degree + 1)) {
        // B[m]' = m B[m-1], and each after the first has a mean of 0.
        powers_(0, 0) = 1;
        for (Eigen::Index m = 1; m < size(); ++m) {
            for (Eigen::Index k = 1; k <= m; ++k) {
                powers_(k, m) =
                    powers_(k - 1, m - 1) * static_cast<Extended>(m) / static_cast<Extended>(k);
                powers_(0, m) -= powers_(k, m) / static_cast<Extended>(k + 1);
            }
        }
        for (Eigen::Index m = 1; m < size(); ++m) {
            Extended mean_square = 0;
            for (Eigen::Index j = 0; j <= m; ++j) {
                for (Eigen::Index k = 0; k <= m; ++k) {
                    mean_square += powers_(j, m) * powers_(k, m) / static_cast<Extended>(j + k + 1);
                }
            }
            using std::sqrt;
            powers_.col(m) /= sqrt(mean_square);
        }
    }

    [[nodiscard]] Eigen::Index size() const { return powers_.cols(); }

    /// The collocation points: the middles of equal parts.
    [[nodiscard]] Extended node(Eigen::Index l) const {
        return (static_cast<Extended>(l) + 0.5L) / static_cast<Extended>(size());
    }

    /// A row of each polynomial's integral from 0 to s, or with `integrated` false of its value.
    [[nodiscard]] Matrix at(Extended s, bool integrated) const {
        Matrix row = Matrix::Zero(1, size());
        for (Eigen::Index k = size() - 1; k >= 0; --k) {
            row = (s * row) +
                  (powers_.row(k) * (integrated ? s / static_cast<Extended>(k + 1) : Extended(1)));
        }
        return row;
    }

    [[nodiscard]] Matrix at_nodes(bool integrated) const {
        Matrix rows(size(), size());
        for (Eigen::Index l = 0; l < size(); ++l) {
            rows.row(l) = at(node(l), integrated);
        }
        return rows;
    }

    /// The coefficients that give these values at the nodes, a column at a time.
    [[nodiscard]] Matrix fit(const Matrix& values) const {
        const Eigen::FullPivLU<Matrix> lu(at_nodes(false));
        Matrix coefficients(size(), values.cols());
        for (Eigen::Index j = 0; j < values.cols(); ++j) {
            coefficients.col(j) = lu.solve(values.col(j));
        }
        return coefficients;
    }

  private:
    Matrix powers_; ///< Entry (k, m) is that of s^k in polynomial m.
};

} // namespace odelith::detail

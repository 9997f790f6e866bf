#pragma once

#include <odelith/analysis/linear_algebra.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/core/error.hpp>

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SVD>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>

// Eigen's blocked products and Householder sequences take half a minute to compile, and gain
// nothing at these sizes. These routes avoid them.
namespace odelith::detail {

template <class>
MatrixXd product(const MatrixXd& a, const MatrixXd& b) {
    return a.lazyProduct(b);
}

using Svd = Eigen::JacobiSVD<MatrixXd, Eigen::NoQRPreconditioner>;

/// That of the matrix filled up with zeros to a square.
inline Svd padded_svd(const MatrixXd& matrix) {
    const Eigen::Index size = std::max(matrix.rows(), matrix.cols());
    MatrixXd square = MatrixXd::Zero(size, size);
    square.topLeftCorner(matrix.rows(), matrix.cols()) = matrix;
    return Svd(square, Eigen::ComputeFullU | Eigen::ComputeFullV);
}

template <class>
MatrixXd pseudo_inverse(const MatrixXd& matrix, double threshold) {
    const Svd svd = padded_svd(matrix);
    MatrixXd scaled = svd.matrixV();
    for (Eigen::Index k = 0; k < scaled.cols(); ++k) {
        const double value = svd.singularValues()(k);
        scaled.col(k) *= value > threshold * svd.singularValues()(0) ? 1 / value : 0;
    }
    return product(scaled, svd.matrixU().transpose()).topLeftCorner(matrix.cols(), matrix.rows());
}

template <class>
VectorXd shortest_solution(const MatrixXd& a, const VectorXd& b) {
    constexpr double threshold = 1e-13;
    Eigen::FullPivLU<MatrixXd> lu(a);
    lu.setThreshold(threshold);
    return lu.isInjective() ? VectorXd(lu.solve(b))
                            : VectorXd(product(pseudo_inverse(a, threshold), b));
}

template <class>
MatrixXd complement(const MatrixXd& rows) {
    return padded_svd(rows).matrixV().rightCols(rows.cols() - rows.rows());
}

template <class>
MatrixXd null_space(const MatrixXd& matrix, double threshold) {
    Eigen::FullPivLU<MatrixXd> lu(matrix);
    const Eigen::Index rank = lu.setThreshold(threshold).rank();
    MatrixXd independent(rank, matrix.cols());
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
        if (const Eigen::Index place = lu.permutationP().indices()(i); place < rank) {
            independent.row(place) = matrix.row(i);
        }
    }
    return complement(independent);
}

template <class>
Eigenvalues eigenvalues_of(const MatrixXd& matrix) {
    const Eigen::Index n = matrix.rows();
    const double size = n == 0 ? 0 : matrix.cwiseAbs().maxCoeff();
    Eigenvalues values(static_cast<std::size_t>(n));
    if (size == 0) {
        return values;
    }
    Eigen::RealSchur<MatrixXd> schur(n);
    if (matrix.allFinite()) {
        const MatrixXd hessenberg =
            Eigen::HessenbergDecomposition<MatrixXd>(MatrixXd(matrix / size)).matrixH();
        schur.setMaxIterations(400 * n).computeFromHessenberg(hessenberg, hessenberg, false);
    }
    if (!matrix.allFinite() || schur.info() != Eigen::Success) {
        raise(ErrorCode::non_finite,
              "the eigenvalues cannot be computed: the model has no finite derivative there");
    }
    // The diagonal holds real eigenvalues, and a 2 by 2 block for each complex pair.
    const MatrixXd t = size * schur.matrixT();
    values.clear();
    for (Eigen::Index i = 0; i < n; ++i) {
        if (i + 1 == n || t(i + 1, i) == 0) {
            values.emplace_back(t(i, i));
            continue;
        }
        const double half_gap = (t(i, i) - t(i + 1, i + 1)) / 2;
        values.emplace_back(t(i, i) - half_gap, std::sqrt(std::abs((half_gap * half_gap) +
                                                                   (t(i, i + 1) * t(i + 1, i)))));
        values.push_back(std::conj(values.back()));
        ++i;
    }
    return values;
}

template <class>
std::complex<double> determinant_of(const Eigen::MatrixXcd& matrix) {
    return matrix.fullPivLu().determinant();
}

} // namespace odelith::detail

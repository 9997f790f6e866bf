#pragma once

#include <odelith/analysis/linear_algebra.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/core/error.hpp>

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>

// Eigen's blocked products and Householder sequences take half a minute to compile, and gain
// little below some hundreds of rows. These routes avoid them.
namespace odelith::detail {

template <class>
MatrixXd product(const MatrixXd& a, const MatrixXd& b) {
    if (a.cols() == 0) { // Eigen would take rows of a matrix that has no memory
        return MatrixXd::Zero(a.rows(), b.cols());
    }
    if (a.cols() <= 16) {
        return a.lazyProduct(b);
    }
    // By whole columns, since a long row is spread all over memory.
    MatrixXd result = MatrixXd::Zero(a.rows(), b.cols());
    for (Eigen::Index j = 0; j < b.cols(); ++j) {
        for (Eigen::Index k = 0; k < b.rows(); ++k) {
            result.col(j) += b(k, j) * a.col(k);
        }
    }
    return result;
}

using PivotedQr = Eigen::ColPivHouseholderQR<MatrixXd>;

/// Multiplies `x` by the orthogonal factor, or by its transpose.
inline void reflect(const PivotedQr& qr, bool transposed, MatrixXd& x) {
    VectorXd scratch(x.cols());
    const Eigen::Index count = qr.hCoeffs().size();
    for (Eigen::Index turn = 0; turn < count; ++turn) {
        const Eigen::Index k = transposed ? turn : count - 1 - turn;
        x.bottomRows(x.rows() - k)
            .applyHouseholderOnTheLeft(qr.matrixQR().col(k).tail(x.rows() - k - 1), qr.hCoeffs()(k),
                                       scratch.data());
    }
}

/// The shortest least-squares solutions of a x = b, by a complete orthogonal decomposition.
inline MatrixXd shortest_solutions(const MatrixXd& a, MatrixXd b, double threshold) {
    MatrixXd x = MatrixXd::Zero(a.cols(), b.cols());
    if (a.isZero(0)) {
        return x;
    }
    const double size = a.cwiseAbs().maxCoeff(); // so that no square overflows
    const PivotedQr columns(MatrixXd(a / size));
    const VectorXd pivots = columns.matrixQR().diagonal().cwiseAbs();
    Eigen::Index rank = 1;
    while (rank < pivots.size() && pivots(rank) > threshold * pivots(0)) {
        ++rank;
    }
    reflect(columns, true, b);

    const MatrixXd upper = columns.matrixQR().topRows(rank).triangularView<Eigen::Upper>();
    const PivotedQr rows(MatrixXd(columns.colsPermutation() * upper.transpose()));
    for (Eigen::Index i = 0; i < rank; ++i) {
        const auto pivot_column = rows.matrixQR().col(i);
        for (Eigen::Index j = 0; j < x.cols(); ++j) {
            x(i, j) = (b(rows.colsPermutation().indices()(i), j) -
                       pivot_column.head(i).dot(x.col(j).head(i))) /
                      pivot_column(i);
        }
    }
    reflect(rows, false, x);
    return x / size;
}

template <class>
MatrixXd pseudo_inverse(const MatrixXd& matrix, double threshold) {
    return shortest_solutions(matrix, MatrixXd::Identity(matrix.rows(), matrix.rows()), threshold);
}

template <class>
VectorXd shortest_solution(const MatrixXd& a, const VectorXd& b) {
    constexpr double threshold = 1e-13;
    Eigen::FullPivLU<MatrixXd> lu(a);
    lu.setThreshold(threshold);
    return lu.isInjective() ? VectorXd(lu.solve(b)) : VectorXd(shortest_solutions(a, b, threshold));
}

template <class>
MatrixXd complement(const MatrixXd& rows) {
    MatrixXd basis =
        MatrixXd::Identity(rows.cols(), rows.cols()).rightCols(rows.cols() - rows.rows());
    if (rows.rows() > 0 && basis.cols() > 0) {
        reflect(PivotedQr(MatrixXd(rows.transpose())), false, basis);
    }
    return basis;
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

#pragma once

#include <odelith/analysis/stability.hpp>

#include <Eigen/Core>

#include <complex>

namespace odelith::detail {

using Eigen::MatrixXd;
using Eigen::VectorXd;

template <class = void>
MatrixXd product(const MatrixXd& a, const MatrixXd& b);

/// Pivots below `threshold` times the largest count as 0.
template <class = void>
MatrixXd pseudo_inverse(const MatrixXd& matrix, double threshold);

/// The shortest x with a x = b.
template <class = void>
VectorXd shortest_solution(const MatrixXd& a, const VectorXd& b);

/// Orthonormal columns for all that is at right angles to the matrix's rows, which must be
/// independent.
template <class = void>
MatrixXd complement(const MatrixXd& rows);

/// Columns that span what the matrix takes to 0.
template <class = void>
MatrixXd null_space(const MatrixXd& matrix, double threshold);

template <class = void>
Eigenvalues eigenvalues_of(const MatrixXd& matrix);

template <class = void>
std::complex<double> determinant_of(const Eigen::MatrixXcd& matrix);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/analysis/linear_algebra_impl.hpp>
#endif

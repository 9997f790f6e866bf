#pragma once

#include <odelith/analysis/linear_algebra.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <utility>

namespace odelith::detail {

/// Rescales the compartments by powers of 2 until rows and columns are of like size, which keeps
/// the eigenvalues and shrinks their rounding errors. Returns the scales.
inline VectorXd balance(MatrixXd& matrix) {
    VectorXd scales = VectorXd::Ones(matrix.rows());
    bool changed = true;
    for (int sweep = 0; sweep < 8 && changed; ++sweep) {
        changed = false;
        for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
            const double ratio = matrix.row(i).cwiseAbs().sum() / matrix.col(i).cwiseAbs().sum();
            const double factor =
                ratio > 0 && std::isfinite(ratio) ? std::exp2(std::round(std::log2(ratio) / 2)) : 1;
            if (factor != 1) {
                matrix.row(i) /= factor;
                matrix.col(i) *= factor;
                scales(i) *= factor;
                changed = true;
            }
        }
    }
    return scales;
}

/// The eigenvalues of a matrix on the directions that keep the conserved totals.
inline Spectrum free_spectrum(MatrixXd matrix, const MatrixXd& conserved) {
    const VectorXd scales = balance(matrix);
    const double noise = 1e-12 * matrix.cwiseAbs().maxCoeff();
    if (conserved.rows() > 0) {
        const MatrixXd free = complement(conserved * scales.asDiagonal());
        matrix = product(product(free.transpose(), matrix), free);
    }
    Spectrum spectrum{eigenvalues_of(matrix), noise};
    std::ranges::sort(spectrum.values, std::greater{},
                      [](const auto& value) { return std::pair(value.real(), value.imag()); });
    return spectrum;
}

} // namespace odelith::detail

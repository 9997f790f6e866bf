#pragma once

#include <odelith/analysis/amplification.hpp> // NOLINT(misc-header-include-cycle)

#include <cmath>
#include <complex>
#include <cstddef>
#include <vector>

namespace odelith::detail {

template <class>
Eigenvalues roots_of(const std::vector<std::complex<double>>& coefficients, bool with_conjugates) {
    const std::size_t degree = coefficients.size() - 1;
    const Eigen::Index size = index(degree);
    // The companion matrix, as one that acts on real and imaginary parts.
    MatrixXd both = MatrixXd::Zero(2 * size, 2 * size);
    for (Eigen::Index j = 0; j < size; ++j) {
        const std::complex<double> entry =
            -coefficients[degree - 1 - static_cast<std::size_t>(j)] / coefficients[degree];
        both(0, j) = both(size, size + j) = entry.real();
        both(size, j) = entry.imag();
        both(0, size + j) = -entry.imag();
        if (j > 0) {
            both(j, j - 1) = both(size + j, size + j - 1) = 1;
        }
    }
    if (!both.allFinite()) {
        return {HUGE_VAL}; // the pole of an implicit method
    }
    return eigenvalues_of(with_conjugates ? both : MatrixXd(both.topLeftCorner(size, size)));
}

} // namespace odelith::detail

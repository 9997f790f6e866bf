#pragma once

#include <odelith/analysis/columns.hpp>
#include <odelith/analysis/delay_term.hpp>
#include <odelith/analysis/spectrum.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <vector>

// The roots s of det(s - sum of A exp(-s lag)), as the eigenvalues of the equation's generator on
// Chebyshev points (Breda, Maset and Vermiglio, SIAM J. Sci. Comput. 27, 2005).
namespace odelith::detail {

/// No root in the right half-plane is larger than this. A fast decay does not raise it.
template <class = void>
double root_bound(const std::vector<DelayTerm>& terms) {
    const VectorXd decay = (-terms[0].matrix.diagonal()).cwiseMax(0);
    MatrixXd coupling = (terms[0].matrix + MatrixXd(decay.asDiagonal())).cwiseAbs();
    for (std::size_t k = 1; k < terms.size(); ++k) {
        coupling += terms[k].matrix.cwiseAbs();
    }
    const auto excludes = [&](double size) {
        const VectorXd gains =
            decay.unaryExpr([&](double rate) { return 1 / std::hypot(size, rate); });
        VectorXd x = VectorXd::Ones(decay.size());
        for (int iteration = 0; iteration < 200; ++iteration) { // towards Perron's vector
            const VectorXd y = gains.cwiseProduct(product(coupling, x));
            if ((y.array() < x.array()).all()) {
                return true;
            }
            x = (x + y) / (x + y).maxCoeff();
        }
        return false;
    };
    double bound = 1.01 * coupling.rowwise().sum().maxCoeff();
    while (bound * terms.back().lag > 1 && excludes(bound / 1.5)) {
        bound /= 1.5;
    }
    return bound;
}

/// Chebyshev points from 0 back to `-length`, with the polynomials through them.
class ChebyshevPoints {
  public:
    ChebyshevPoints(Eigen::Index degree, double length)
        : points_(degree + 1), weights_(degree + 1) {
        for (Eigen::Index j = 0; j <= degree; ++j) {
            const double angle =
                std::numbers::pi * static_cast<double>(j) / static_cast<double>(degree);
            points_(j) = length * (std::cos(angle) - 1) / 2;
            weights_(j) = (j % 2 == 0 ? 1 : -1) * (j == 0 || j == degree ? 0.5 : 1);
        }
    }

    /// The weight of each point in the value at `t`.
    [[nodiscard]] VectorXd value_at(double t) const {
        VectorXd row = VectorXd::Zero(points_.size());
        for (Eigen::Index j = 0; j < row.size(); ++j) {
            if (t == points_(j)) {
                return VectorXd::Unit(row.size(), j);
            }
            row(j) = weights_(j) / (t - points_(j));
        }
        return row / row.sum();
    }

    /// The same in the slope at the point `i`.
    [[nodiscard]] VectorXd slope_at(Eigen::Index i) const {
        VectorXd row = VectorXd::Zero(points_.size());
        for (Eigen::Index j = 0; j < row.size(); ++j) {
            row(j) = j == i ? 0 : weights_(j) / (weights_(i) * (points_(i) - points_(j)));
        }
        row(i) = -row.sum();
        return row;
    }

  private:
    VectorXd points_;
    VectorXd weights_;
};

/// Its state is the present, and then the past of each compartment in `delayed`.
template <class = void>
MatrixXd delay_generator(const std::vector<DelayTerm>& terms,
                         const std::vector<Eigen::Index>& delayed, Eigen::Index degree) {
    const Eigen::Index size = terms[0].matrix.rows();
    const Eigen::Index rows = size + (degree * index(delayed.size()));
    const ChebyshevPoints points(degree, terms.back().lag);
    MatrixXd generator = MatrixXd::Zero(rows, rows);
    generator.topLeftCorner(size, size) = terms[0].matrix;
    for (std::size_t c = 0; c < delayed.size(); ++c) {
        const auto place = [&](Eigen::Index j) {
            return j == 0 ? delayed[c] : size + (index(c) * degree) + j - 1;
        };
        for (std::size_t k = 1; k < terms.size(); ++k) {
            const VectorXd weights = points.value_at(-terms[k].lag);
            for (Eigen::Index j = 0; j <= degree; ++j) {
                generator.col(place(j)).head(size) += weights(j) * terms[k].matrix.col(delayed[c]);
            }
        }
        for (Eigen::Index i = 1; i <= degree; ++i) {
            const VectorXd weights = points.slope_at(i);
            for (Eigen::Index j = 0; j <= degree; ++j) {
                generator(place(i), place(j)) = weights(j);
            }
        }
    }
    return generator;
}

struct CharacteristicRoots {
    Spectrum spectrum;    ///< Those of the infinitely many that the points resolve.
    bool complete = true; ///< It has all that lie in the right half-plane.
};

/// The terms are in rising order of their lags.
template <class = void>
CharacteristicRoots characteristic_roots(const std::vector<DelayTerm>& terms) {
    constexpr double spare_points = 12;
    constexpr double most_rows = 1000;
    std::vector<Eigen::Index> delayed;
    MatrixXd sum = terms[0].matrix;
    for (Eigen::Index j = 0; j < sum.cols(); ++j) {
        for (std::size_t k = 1; k < terms.size(); ++k) {
            sum.col(j) += terms[k].matrix.col(j);
            if (!terms[k].matrix.col(j).isZero(0) && (delayed.empty() || delayed.back() != j)) {
                delayed.push_back(j);
            }
        }
    }
    const double longest = terms.back().lag;
    const double reach = delayed.empty() ? 0 : root_bound(terms) * longest;
    if (reach < 1e-6) { // the lags move no root by more than this share
        Spectrum spectrum = free_spectrum(sum, MatrixXd(0, 0));
        spectrum.noise += reach * spectral_radius(spectrum.values);
        return {spectrum};
    }
    const double degree =
        std::min(std::max(std::ceil(reach), spare_points) + spare_points,
                 std::max(most_rows / static_cast<double>(delayed.size()), spare_points + 2));
    Spectrum spectrum = free_spectrum(
        delay_generator(terms, delayed, static_cast<Eigen::Index>(degree)), MatrixXd(0, 0));
    std::erase_if(spectrum.values, [&](const std::complex<double>& root) {
        return std::abs(root) * longest > degree - spare_points || root.real() * longest < -10;
    });
    return {spectrum, std::floor(degree) - spare_points >= reach};
}

} // namespace odelith::detail

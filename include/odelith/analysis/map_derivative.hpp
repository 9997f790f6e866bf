#pragma once

#include <odelith/analysis/equilibrium_search.hpp>
#include <odelith/core/difference_quotient.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>

namespace odelith::detail {

/// The Jacobian of a map that can only be called. Nothing tells the scale on which it bends, so
/// each entry is differenced over shifts that double, until that stops gaining on rounding. They
/// lead away from 0, since the map may be undefined beyond it, or branch at `x`.
struct MapDerivative {
    MatrixXd best;
    MatrixXd next_best; ///< From the shifts beside those, to show how well `best` is known.

    MapDerivative(const std::function<VectorXd(const VectorXd&)>& map, const VectorXd& x)
        : best(MatrixXd::Constant(x.size(), x.size(), std::nan(""))), next_best(best) {
        const VectorXd centre = map(x);
        for (Eigen::Index j = 0; j < x.size(); ++j) {
            const auto values_at = [&](double value) {
                VectorXd moved = x;
                moved(j) = value;
                return to_flat(map(moved));
            };
            const auto quotient = [&](double shift) -> VectorXd {
                return to_column(difference_quotient<2>(values_at, x(j), to_flat(centre),
                                                        x(j) < 0 ? -shift : shift)
                                     .slope);
            };
            const double first = std::max(1e-12 * std::abs(x(j)), 1e-30 * extent(x));
            find_column(j, quotient, first, 0.01 * extent(x), centre.cwiseAbs());
        }
    }

  private:
    static Vector<double, dynamic> to_flat(const VectorXd& column) {
        return Vector<double, dynamic>::generate(static_cast<std::size_t>(column.size()),
                                                 [&](std::size_t i) { return column(index(i)); });
    }

    void find_column(Eigen::Index j, const std::function<VectorXd(double)>& quotient, double shift,
                     double last, const VectorXd& sizes) {
        VectorXd least_error = VectorXd::Constant(sizes.size(), HUGE_VAL);
        VectorXd slope = quotient(shift);
        while (shift < last) {
            const VectorXd next = quotient(2 * shift);
            for (Eigen::Index i = 0; i < slope.size(); ++i) {
                const double rounding = 4 * std::numeric_limits<double>::epsilon() *
                                        (sizes(i) / shift + std::abs(slope(i)));
                const double error = std::abs(next(i) - slope(i)) + rounding;
                if (error < least_error(i)) {
                    least_error(i) = error;
                    best(i, j) = slope(i);
                    next_best(i, j) = next(i);
                } else if (error > 1e4 * least_error(i)) {
                    least_error(i) = 0; // a map that saturates would seem to settle again
                }
            }
            slope = next;
            shift *= 2;
        }
    }
};

} // namespace odelith::detail

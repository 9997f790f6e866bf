#pragma once

#include <odelith/analysis/linear_algebra.hpp>
#include <odelith/analysis/vector_field.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>

#include <cmath>
#include <cstddef>
#include <optional>

namespace odelith::detail {

/// Solves J d = -f and C d = -e, where the rows of C are conserved totals, with the band, sparse or
/// dense factors of sigma I - J that an implicit method would take. Those exist though J is
/// singular, and iterative refinement removes what the tiny sigma adds.
struct RegularisedStep {
    JacobianMatrix<double, dynamic> jacobian;
    const MatrixXd& conserved;
    const MatrixXd& conserved_inverse;
    const VectorXd& error;      ///< f, and then e.
    const VectorXd& sizes;      ///< Of the compartments.
    const VectorXd& row_scales; ///< They bring the equations to like sizes.

    /// Nothing if the equations have no solution, or rounding would choose among many.
    [[nodiscard]] std::optional<VectorXd> solve() const {
        const double rate = largest_magnitude(jacobian.diagonal());
        // Sigma must lie below the slowest rate and above the Jacobian's errors. Neither is known.
        for (const double share : {1e-12, 1e-8, 1e-24}) {
            if (auto change = refined(share * rate); change && explains_error(*change)) {
                return change;
            }
        }
        return std::nullopt;
    }

  private:
    using Lu = AutomaticLu<double, dynamic>;

    static constexpr double accuracy = 1e-6;
    static constexpr double rounding = 1e-14;
    static constexpr int most_passes = 8;

    static VectorXd solved(const Lu& lu, const VectorXd& b) {
        return to_column(lu.solve(Vector<double, dynamic>::generate(
            static_cast<std::size_t>(b.size()), [&](std::size_t i) { return b(index(i)); })));
    }

    [[nodiscard]] double relative_size(const VectorXd& change) const {
        return change.allFinite() ? change.cwiseQuotient(sizes).cwiseAbs().maxCoeff() : HUGE_VAL;
    }

    [[nodiscard]] VectorXd slope_after(const VectorXd& change) const {
        VectorXd slope = error.head(change.size());
        jacobian.for_each_entry([&](std::size_t i, std::size_t j, double entry) {
            slope(index(i)) += entry * change(index(j));
        });
        return slope;
    }

    [[nodiscard]] VectorXd totals_after(const VectorXd& change) const {
        return error.tail(conserved.rows()) + product(conserved, change);
    }

    [[nodiscard]] std::optional<VectorXd> refined(double sigma) const {
        Lu lu;
        factor_shifted(lu, sigma, jacobian);
        VectorXd change = VectorXd::Zero(sizes.size());
        double last = HUGE_VAL;
        for (int pass = 0; pass < most_passes; ++pass) {
            const VectorXd before = change;
            change += solved(lu, slope_after(change));
            restore_totals(lu, sigma, change);
            const double correction = relative_size(change - before);
            if (!(correction < last / 2)) {
                break;
            }
            if (correction <= (accuracy * relative_size(change)) + rounding) {
                return change;
            }
            last = correction;
        }
        return std::nullopt;
    }

    /// C J = 0, so sigma (sigma I - J)^-1 keeps a vector's totals and damps all that J acts on.
    /// Twice is enough to leave the slopes of small compartments alone.
    void restore_totals(const Lu& lu, double sigma, VectorXd& change) const {
        double last = HUGE_VAL;
        for (int pass = 0; conserved.rows() > 0 && pass < most_passes; ++pass) {
            const VectorXd excess = product(conserved_inverse, totals_after(change));
            const VectorXd correction = solved(lu, sigma * solved(lu, sigma * excess));
            change -= correction;
            const double size = relative_size(correction);
            if (size <= rounding * (1 + relative_size(change)) || !(size < last / 2)) {
                return;
            }
            last = size;
        }
    }

    [[nodiscard]] bool explains_error(const VectorXd& change) const {
        const VectorXd left =
            (VectorXd(error.size()) << slope_after(change), totals_after(change)).finished();
        return (row_scales.cwiseProduct(left).array().abs() <=
                (accuracy * row_scales.cwiseProduct(error).cwiseAbs().maxCoeff()) + rounding)
            .all();
    }
};

} // namespace odelith::detail

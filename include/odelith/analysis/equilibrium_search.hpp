#pragma once

#include <odelith/analysis/regularised_step.hpp>
#include <odelith/analysis/vector_field.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <random>
#include <utility>

namespace odelith::detail {

inline double extent(const VectorXd& x) {
    return x.cwiseAbs().maxCoeff() > 0 ? x.cwiseAbs().maxCoeff() : 1;
}

/// Numbers in [0, 1) that are the same in every run and with every standard library.
class UniformSequence { // NOLINT(bugprone-random-generator-seed)
  public:
    double operator()() { return std::ldexp(static_cast<double>(engine_()), -32); }

  private:
    std::mt19937 engine_;
};

inline VectorXd inverse_sizes(const VectorXd& sizes) {
    return sizes.unaryExpr([](double size) { return size > 1e-300 ? 1 / size : 1; });
}

inline VectorXd inverse_row_sizes(const MatrixXd& matrix) {
    return inverse_sizes(matrix.cwiseAbs().rowwise().maxCoeff());
}

/// The rows w for which w . f vanishes everywhere: the model's conserved totals.
inline MatrixXd conserved_totals(const VectorField& field, const VectorXd& typical) {
    const Eigen::Index n = typical.size();
    MatrixXd slopes = MatrixXd::Zero(n, (2 * n) + 12);
    UniformSequence scatter;
    for (Eigen::Index k = 0; k < slopes.cols(); ++k) {
        // Over many scales, since a slow leak hides beside fast terms at any one of them.
        const double scale = extent(typical) * std::pow(10, -8 * scatter());
        const VectorXd slope =
            field.slope(VectorXd::NullaryExpr(n, [&] { return scale * scatter(); }));
        if (slope.allFinite()) {
            slopes.col(k) = slope / extent(slope);
        }
    }
    const VectorXd rows = inverse_row_sizes(slopes);
    return (rows.asDiagonal() * null_space((rows.asDiagonal() * slopes).transpose(), 1e-11))
        .transpose();
}

/// Newton's method for f(x) = 0 among the states with given conserved totals.
struct EquilibriumSearch {
    VectorField field;
    MatrixXd conserved;
    VectorXd totals;
    bool keeps_sign = false;      ///< No compartment may become negative.
    MatrixXd conserved_inverse{}; ///< Only a large model needs it.

    static EquilibriumSearch around(const VectorField& field, const VectorXd& start) {
        const MatrixXd conserved = conserved_totals(field, start);
        return keeping(field, conserved, product(conserved, start), start.minCoeff() >= 0);
    }

    static EquilibriumSearch keeping(const VectorField& field, const MatrixXd& conserved,
                                     const VectorXd& totals, bool keeps_sign) {
        const bool needs_inverse = conserved.cols() > largest_small_model && conserved.rows() > 0;
        return {field, conserved, totals, keeps_sign,
                needs_inverse ? pseudo_inverse(conserved, 1e-13) : MatrixXd()};
    }

    [[nodiscard]] std::optional<VectorXd> from(VectorXd x) const {
        const double scale = extent(x);
        std::optional<VectorXd> best;
        double least = 1e-9;
        VectorXd change = VectorXd::Zero(x.size());
        for (int iteration = 0; iteration < 150 && least > 0; ++iteration) {
            // A compartment on its way to 0 never gets there by steps, so 0 itself is tried.
            const VectorXd emptied =
                (x.array().abs() <=
                 (2 * change.array().abs()).min(1e-7 * scale).max(1e-10 * extent(x)))
                    .select(0, x);
            const bool had = best.has_value();
            bool improved = false;
            const auto consider = [&](const VectorXd& candidate) {
                if (const double error = misfit(candidate); error < least) {
                    best = candidate;
                    least = error / 4;
                    improved = true;
                }
            };
            consider(emptied);
            if (emptied != x) {
                consider(x);
            }
            if (had && !improved) {
                break;
            }
            const VectorXd next = step(x);
            if (!next.allFinite()) {
                break;
            }
            change = next - x;
            if (!best && (change.array().abs() <= 1e-14 * x.array().abs()).all()) {
                break; // at a singular Jacobian, from where only rounding would choose the way
            }
            x = next;
        }
        return best;
    }

    /// How the equilibrium `x` moves when `push` is added to the slope.
    [[nodiscard]] VectorXd response(const VectorXd& x, const VectorXd& push) const {
        VectorXd all = VectorXd::Zero(x.size() + totals.size());
        all.head(x.size()) = push;
        return solve(x, all).change;
    }

  private:
    struct Solved {
        VectorXd change;
        VectorXd row_scales;
    };

    /// The shortest change that cancels `error`, so that a singular Jacobian does no harm. Rows and
    /// columns are scaled to like sizes first.
    [[nodiscard]] Solved solve(const VectorXd& x, const VectorXd& error) const {
        const VectorXd columns = x.cwiseAbs().cwiseMax(1e-5 * extent(x));
        if (x.size() > largest_small_model && error.allFinite()) {
            if (auto solved = solve_large(x, error, columns)) {
                return *std::move(solved);
            }
        }
        const MatrixXd scaled = derivative(x) * columns.asDiagonal();
        const VectorXd rows = inverse_row_sizes(scaled);
        if (!scaled.allFinite() || !error.allFinite()) {
            return {VectorXd::Constant(x.size(), std::nan("")), rows};
        }
        return {-columns.cwiseProduct(
                    shortest_solution(rows.asDiagonal() * scaled, rows.cwiseProduct(error))),
                rows};
    }

    [[nodiscard]] std::optional<Solved> solve_large(const VectorXd& x, const VectorXd& error,
                                                    const VectorXd& columns) const {
        const Linearised linear = field.linearised(x);
        VectorXd sizes = VectorXd::Zero(error.size());
        linear.by_state().for_each_entry([&](std::size_t i, std::size_t j, double entry) {
            sizes(index(i)) = std::max(sizes(index(i)), std::abs(entry * columns(index(j))));
        });
        for (Eigen::Index j = 0; totals.size() > 0 && j < x.size(); ++j) {
            sizes.tail(totals.size()) =
                sizes.tail(totals.size()).cwiseMax(columns(j) * conserved.col(j).cwiseAbs());
        }
        const VectorXd rows = inverse_sizes(sizes);
        const auto change =
            RegularisedStep{linear.by_state(), conserved, conserved_inverse, error, columns, rows}
                .solve();
        return change ? std::optional(Solved{*change, rows}) : std::nullopt;
    }

    [[nodiscard]] VectorXd residual(const VectorXd& x) const {
        return (VectorXd(x.size() + totals.size()) << field.slope(x),
                product(conserved, x) - totals)
            .finished();
    }

    [[nodiscard]] MatrixXd derivative(const VectorXd& x) const {
        MatrixXd all(x.size() + totals.size(), x.size());
        all.topRows(x.size()) = field.jacobian(x);
        all.bottomRows(totals.size()) = conserved;
        return all;
    }

    /// By how much, relatively, the state would have to change to explain its residual. This needs
    /// no units, so head counts and shares fare alike.
    [[nodiscard]] double misfit(const VectorXd& x) const {
        const VectorXd sizes =
            (VectorXd(x.size() + totals.size()) << term_sizes(field.linearised(x), x),
             product(conserved.cwiseAbs(), x.cwiseAbs()))
                .finished();
        const VectorXd shares = residual(x).array().abs() / (sizes.array() + 1e-300);
        // A compartment that has dwindled past all measure would pass once its slope underflows.
        const bool underflows = (x.array() != 0 && x.array().abs() < 1e-100).any();
        return shares.allFinite() && !underflows ? shares.maxCoeff() : 1;
    }

    /// Newton's step, halved until it lowers the residual.
    [[nodiscard]] VectorXd step(const VectorXd& x) const {
        const VectorXd error = residual(x);
        const Solved newton = solve(x, error);
        const VectorXd& full = newton.change;
        const auto size = [&](const VectorXd& each) {
            return newton.row_scales.cwiseProduct(each).norm();
        };
        if (!full.allFinite()) {
            return full;
        }
        const auto moved = [&](double share) -> VectorXd {
            return keeps_sign ? VectorXd((x + (share * full)).cwiseMax(0.001 * x))
                              : VectorXd(x + (share * full));
        };
        for (int halvings = 0; halvings < 12; ++halvings) {
            if (VectorXd next = moved(std::ldexp(1, -halvings));
                size(residual(next)) < size(error)) {
                return next;
            }
        }
        return moved(1); // out of a hollow that holds no root
    }
};

} // namespace odelith::detail

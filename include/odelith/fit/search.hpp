#pragma once

#include <odelith/core/sorting.hpp>
#include <odelith/ensemble/sampling.hpp>
#include <odelith/fit/covariance.hpp>
#include <odelith/fit/objective.hpp>
#include <odelith/fit/report.hpp>

#include <Eigen/Core>
#include <unsupported/Eigen/NonLinearOptimization>

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <utility>
#include <vector>

namespace odelith::detail {

/// Eigen's Levenberg-Marquardt knows no bounds, so it moves angles, and a share is sin^2 of one.
class AngleResiduals {
  public:
    explicit AngleResiduals(const Objective& objective) : objective_(&objective) {}

    static Eigen::VectorXd shares(const Eigen::VectorXd& angles) {
        return angles.array().sin().square();
    }

    [[nodiscard]] int values() const { return static_cast<int>(objective_->used()) + 1; }

    /// Where the model fails, a huge residual makes the search step back.
    int operator()(const Eigen::VectorXd& angles, Eigen::VectorXd& residuals) const {
        const Evaluation point = objective_->at(shares(angles), false);
        residuals = point.failure ? Eigen::VectorXd(Eigen::VectorXd::Constant(values(), 1e150))
                                  : point.residuals;
        return angles.allFinite() ? 0 : -1;
    }

    int df(const Eigen::VectorXd& angles, Eigen::MatrixXd& jacobian) const {
        const Evaluation point = objective_->at(shares(angles), true);
        if (point.failure) {
            return -1;
        }
        jacobian = point.jacobian * (2 * angles).array().sin().matrix().asDiagonal();
        return 0;
    }

  private:
    const Objective* objective_;
};

inline Evaluation descend(const Objective& objective, const Eigen::VectorXd& start,
                          std::size_t evaluations) {
    AngleResiduals residuals(objective);
    Eigen::LevenbergMarquardt<AngleResiduals> search(residuals);
    search.parameters.maxfev = index(evaluations);
    search.parameters.ftol = 1e-11;
    search.parameters.xtol = 1e-11;
    search.parameters.factor = 0.2; // a long first step would only wrap the angles around
    search.useExternalScaling = true;
    search.diag = Eigen::VectorXd::Ones(start.size());
    // At a bound, an angle would have no derivative to leave by.
    Eigen::VectorXd angles = start.cwiseMax(1e-9).cwiseMin(1 - 1e-4).array().sqrt().asin();
    search.minimize(angles);
    return objective.at(AngleResiduals::shares(angles), false);
}

/// A Newton step that leaves alone what is pressed against a bound.
struct NewtonStep {
    Eigen::VectorXd moves;
    Eigen::VectorXd change;
    double gain = 0; ///< Twice the fall of the cost that it promises.

    NewtonStep(const Evaluation& point, const Eigen::MatrixXd& curvature)
        : moves(Eigen::VectorXd::Ones(point.shares.size())) {
        const auto hold_outward = [&](const Eigen::VectorXd& way) {
            const double before = moves.sum();
            for (Eigen::Index k = 0; k < way.size(); ++k) {
                moves(k) =
                    (point.shares(k) == 0 && way(k) < 0) || (point.shares(k) == 1 && way(k) > 0)
                        ? 0
                        : moves(k);
            }
            return moves.sum() != before;
        };
        hold_outward(-point.gradient);
        do {
            change = -Covariance(curvature, moves).inverse.lazyProduct(point.gradient);
        } while (hold_outward(change));
        gain = -change.dot(point.gradient);
    }

    /// So much of the step, or as much as reaches the first bound.
    [[nodiscard]] Eigen::VectorXd from(const Eigen::VectorXd& shares, double part) const {
        Eigen::Index first = -1;
        for (Eigen::Index k = 0; k < shares.size(); ++k) {
            const double room = change(k) < 0 ? shares(k) : 1 - shares(k);
            if (part * std::abs(change(k)) > room) {
                part = room / std::abs(change(k));
                first = k;
            }
        }
        Eigen::VectorXd next = (shares + (part * change)).cwiseMax(0).cwiseMin(1);
        if (first >= 0) {
            next(first) = change(first) < 0 ? 0 : 1;
        }
        return next;
    }
};

/// The search stops once the cost is flat to the solver's noise, which leaves half of the digits.
/// The gradient still has the rest, and quasi-Newton steps on it also land exactly on bounds.
inline Evaluation refine(const Objective& objective, const Eigen::VectorXd& shares,
                         std::size_t evaluations) {
    Evaluation point = objective.at(shares, true);
    Eigen::MatrixXd curvature = point.information;
    double part = 1;
    double last_gain = HUGE_VAL;
    for (std::size_t count = 0; !point.failure && count < std::min<std::size_t>(evaluations, 60);
         ++count) {
        const double unit = cost_unit(objective, point);
        const NewtonStep step(point, curvature);
        if (step.gain < 1e-18 * unit || (step.gain < 1e-10 * unit && step.gain >= last_gain)) {
            break;
        }
        Evaluation next = objective.at(step.from(point.shares, part), true);
        if (!(next.cost <= point.cost + (1e-7 * unit))) {
            part = std::min(part, 1 / step.change.cwiseAbs().maxCoeff()) / 4;
            continue;
        }
        const Eigen::VectorXd moved = next.shares - point.shares;
        const Eigen::VectorXd turn = next.gradient - point.gradient;
        const Eigen::VectorXd expected = curvature.lazyProduct(moved);
        if (turn.dot(moved) > 0 && expected.dot(moved) > 1e-12 * unit) {
            curvature += (turn.lazyProduct(turn.transpose()) / turn.dot(moved)) -
                         (expected.lazyProduct(expected.transpose()) / expected.dot(moved));
        }
        last_gain = moved.squaredNorm() < step.change.squaredNorm() / 2 ? HUGE_VAL : step.gain;
        point = std::move(next);
        part = 1;
    }
    return point;
}

/// Where the search ends from each start, the best first.
inline std::vector<Evaluation> search_from_starts(const Objective& objective,
                                                  const FitOptions& options) {

    const auto brief = [](const Evaluation& point) {
        Evaluation kept;
        kept.shares = point.shares;
        kept.cost = point.cost;
        kept.failure = point.failure;
        return kept;
    };
    const auto at = [&](auto share) {
        return brief(objective.at(Eigen::VectorXd::NullaryExpr(objective.size(), share), false));
    };
    std::vector<Evaluation> points{
        at([&](Eigen::Index k) { return objective.free(k).share_of(objective.free(k).own); })};
    const SobolPoints sobol(static_cast<std::size_t>(objective.size()), options.seed);
    for (std::size_t i = 0; i < 16 * (options.starts - 1); ++i) {
        points.push_back(at([&](Eigen::Index k) { return sobol(i, static_cast<std::size_t>(k)); }));
    }
    sort_stably(points,
                [&](const Evaluation& point) { return &point == points.data() ? -1 : point.cost; });
    points.resize(options.starts);
    for (Evaluation& point : points) {
        point =
            point.failure ? point : brief(descend(objective, point.shares, options.evaluations));
    }
    sort_stably(points, &Evaluation::cost);
    return points;
}

} // namespace odelith::detail

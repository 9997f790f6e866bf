#pragma once

#include <odelith/core/sorting.hpp>
#include <odelith/ensemble/sobol_points.hpp>
#include <odelith/fit/covariance.hpp>
#include <odelith/fit/objective.hpp>
#include <odelith/fit/trust_region.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace odelith::detail {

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
/// The gradient still has the rest, and quasi-Newton steps on it also land exactly on bounds. It
/// stops within the root of `goal` standard errors.
inline Evaluation refine(const Objective& objective, const Eigen::VectorXd& shares,
                         std::size_t evaluations, double goal) {
    Evaluation point = objective(shares, {true});
    Eigen::MatrixXd curvature = point.information;
    double part = 1;
    double last_gain = HUGE_VAL;
    for (std::size_t count = 0; !point.failure && count < std::min<std::size_t>(evaluations, 60);
         ++count) {
        const double unit = point.unit;
        const NewtonStep step(point, curvature);
        if (step.gain < goal * unit || (step.gain < 1e-10 * unit && step.gain >= last_gain)) {
            break;
        }
        Evaluation next = objective(step.from(point.shares, part), {true});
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

struct SearchPlan {
    Eigen::VectorXd guess;
    std::vector<bool>
        sampled; ///< For each share: whether other starts differ from the guess in it.
    std::size_t starts;
    std::uint64_t seed;
    std::size_t evaluations;
    std::function<void()> after_start;
};

/// Where a rough search ends from each start, the best first. The guess is one of the starts.
inline std::vector<Evaluation> search_from_starts(const Objective& objective,
                                                  const SearchPlan& plan) {
    std::vector<Evaluation> points{objective(plan.guess, {false, true})};
    const SobolPoints sobol(plan.sampled.size(), plan.seed);
    for (std::size_t i = 0; i < 16 * (plan.starts - 1); ++i) {
        Eigen::VectorXd shares = plan.guess;
        for (std::size_t k = 0; k < plan.sampled.size(); ++k) {
            shares(index(k)) = plan.sampled[k] ? sobol(i, k) : shares(index(k));
        }
        points.push_back(objective(shares, {false, true}));
    }
    sort_stably(points, [&](const Evaluation& point) {
        return &point == points.data() ? -HUGE_VAL : point.cost;
    });
    points.resize(plan.starts);
    for (Evaluation& point : points) {

        point = point.failure ? point : descend(objective, point.shares, true, plan.evaluations);
        plan.after_start();
    }
    sort_stably(points, &Evaluation::cost);
    return points;
}

} // namespace odelith::detail

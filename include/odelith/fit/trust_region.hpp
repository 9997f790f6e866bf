#pragma once

#include <odelith/fit/objective.hpp>

#include <Eigen/Core>
#include <Eigen/SVD>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

// Levenberg-Marquardt with a trust region (Moré, 1978), on a gradient and an information matrix.
// Eigen's needs a sum of squares, which not every likelihood is. It knows no bounds, so it moves
// angles, and a share is sin^2 of one.
namespace odelith::detail {

/// The quadratic model of a cost about one point, in the angles.
class QuadraticModel {
  public:
    QuadraticModel(const Evaluation& point, const Eigen::VectorXd& angles) {
        const Eigen::VectorXd chain = (2 * angles).array().sin();
        Eigen::MatrixXd curvature = chain.asDiagonal() * point.information * chain.asDiagonal();
        // Against a bound, the sine's own curvature is all that there is.
        curvature.diagonal() +=
            (2 * point.gradient.array() * (2 * angles).array().cos()).max(0).matrix();
        const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> svd(curvature,
                                                                               Eigen::ComputeFullV);
        axes_ = svd.matrixV();
        curvatures_ = svd.singularValues().array() + (1e-15 * svd.singularValues()(0)) + 1e-300;
        slopes_ = axes_.transpose().lazyProduct(chain.cwiseProduct(point.gradient));
    }

    struct Step {
        Eigen::VectorXd change;
        double fall; ///< Of the cost, as the model has it.
    };

    [[nodiscard]] Step within(double radius) const {
        const auto damped = [&](double damping) -> Eigen::VectorXd {
            return -slopes_.array() / (curvatures_.array() + damping);
        };
        double damping = 0;
        if (!(damped(0).norm() <= radius)) {
            damping = slopes_.stableNorm() / radius;
            for (int k = 0; k < 400 && damped(0.8 * damping).norm() <= radius; ++k) {
                damping *= 0.8;
            }
        }
        const Eigen::VectorXd along = damped(damping);
        return {axes_.lazyProduct(along),
                -along.dot(slopes_ + (0.5 * curvatures_.cwiseProduct(along)))};
    }

  private:
    Eigen::MatrixXd axes_;
    Eigen::VectorXd curvatures_;
    Eigen::VectorXd slopes_;
};

/// Counts `evaluations` down. A rough search stops within a hundredth of a standard error.
inline Evaluation descend(const Objective& objective, const Eigen::VectorXd& start, bool rough,
                          std::size_t& evaluations) {
    const auto shares_of = [](const Eigen::VectorXd& angles) -> Eigen::VectorXd {
        return angles.array().sin().square();
    };
    // At a bound, an angle would have no derivative to leave by.
    Eigen::VectorXd angles =
        start.cwiseMax(1e-9).cwiseMin(1 - (rough ? 1e-4 : 1e-9)).array().sqrt().asin();
    Evaluation point = objective(shares_of(angles), {true, rough});
    double radius =
        0.2 * std::max(angles.norm(), 0.01); // a longer step would wrap the angles around
    bool trusted = true; // a step that will probably be taken gets its derivatives at once
    while (!point.failure) {
        const QuadraticModel model(point, angles);
        Evaluation next;
        while (!(next.cost < point.cost)) {
            const auto [change, fall] = model.within(radius);
            if (evaluations == 0 || !(fall > (rough ? 5e-5 : 1e-7) * point.unit) ||
                change.norm() < (rough ? 1e-8 : 1e-12)) {
                return point;
            }
            --evaluations;
            next = objective(shares_of(angles + change), {trusted, rough});
            const double ratio = (point.cost - next.cost) / fall;
            if (!std::exchange(trusted, ratio > 0.5)) {
                next = ratio > 0 ? objective(next.shares, {true, rough}) : Evaluation{};
            }
            const bool better = next.cost < point.cost;
            radius = !better || ratio < 0.25 ? change.norm() / 3
                     : ratio > 0.7           ? std::max(radius, std::min(2 * change.norm(), 1.0))
                                             : radius;
            angles += better ? change : Eigen::VectorXd::Zero(angles.size());
        }
        point = std::move(next);
    }
    return point;
}

} // namespace odelith::detail

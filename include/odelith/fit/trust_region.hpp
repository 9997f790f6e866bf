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

/// `ratio` is the fall of the cost in a step of this length, over the fall that was promised.
inline double next_radius(double radius, double length, double ratio) {
    if (!(ratio >= 0.25)) {
        return length / 3;
    }
    return ratio > 0.7 ? std::max(radius, std::min(2 * length, 1.0)) : radius;
}

/// A rough search stops within a hundredth of a standard error.
inline Evaluation descend(const Objective& objective, const Eigen::VectorXd& start, bool rough,
                          std::size_t evaluations) {
    const auto at = [&](const Eigen::VectorXd& angles, bool with_derivatives) {
        return objective(angles.array().sin().square(), {with_derivatives, rough});
    };
    const double least_fall = rough ? 5e-5 : 1e-7;
    const double least_step = rough ? 1e-8 : 1e-12;
    // At a bound, an angle would have no derivative to leave by.
    Eigen::VectorXd angles =
        start.cwiseMax(1e-9).cwiseMin(1 - (rough ? 1e-4 : 1e-9)).array().sqrt().asin();
    Evaluation point = at(angles, true);
    double radius = 0.2 * std::max(angles.norm(), 0.01); // a longer step would wrap around
    bool trusted = true; // a step that will probably be taken gets its derivatives at once
    for (; evaluations > 0 && !point.failure; --evaluations) {
        const QuadraticModel model(point, angles);
        const auto [change, fall] = model.within(radius);
        // On a plateau, a short step promises little, though the optimum is far away.
        if (!(model.within(HUGE_VAL).fall > least_fall * point.unit &&
              fall > 1e-12 * std::abs(point.cost)) ||
            change.norm() < least_step) {
            break;
        }
        Evaluation next = at(angles + change, trusted);
        if (!trusted && next.cost < point.cost) {
            next = at(angles + change, true);
        }
        const double ratio = (point.cost - next.cost) / fall;
        radius = next_radius(radius, change.norm(), ratio);
        trusted = ratio > 0.5;
        if (ratio > 0 && next.gradient.size() > 0) {
            angles += change;
            point = std::move(next);
        }
    }
    return point;
}

} // namespace odelith::detail

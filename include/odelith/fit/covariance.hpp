#pragma once

#include <Eigen/Core>
#include <Eigen/SVD>

#include <cmath>

namespace odelith::detail {

/// The inverse of a matrix of information, in the directions in which it has any. It is scaled to
/// a diagonal of 1 first, so that units do not decide which those are.
struct Covariance {
    Eigen::MatrixXd inverse;
    Eigen::VectorXd in_flat_directions; ///< For each coordinate, from 0 to 1.

    /// Coordinates whose `moves` is 0 are held, and get no variance.
    Covariance(const Eigen::MatrixXd& information, const Eigen::VectorXd& moves) {
        constexpr double flat = 1e-10;
        const Eigen::Index size = information.rows();
        const Eigen::VectorXd scale = moves.cwiseProduct(information.diagonal().unaryExpr(
            [](double d) { return d > 1e-200 ? 1 / std::sqrt(d) : 0; }));
        const Eigen::MatrixXd scaled = scale.asDiagonal() * information * scale.asDiagonal();
        const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> svd(scaled,
                                                                               Eigen::ComputeFullV);
        inverse = Eigen::MatrixXd::Zero(size, size);
        in_flat_directions = Eigen::VectorXd::Zero(size);
        for (Eigen::Index k = 0; k < size; ++k) {
            const Eigen::VectorXd direction = scale.cwiseProduct(svd.matrixV().col(k));
            if (svd.singularValues()(k) > flat) {
                inverse += direction.lazyProduct(direction.transpose()) / svd.singularValues()(k);
            } else {
                in_flat_directions += svd.matrixV().col(k).cwiseAbs2();
            }
        }
    }
};

} // namespace odelith::detail

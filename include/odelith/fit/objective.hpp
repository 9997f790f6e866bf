#pragma once

#include <odelith/fit/joint_likelihood.hpp>
#include <odelith/methods/stiff/eigen_view.hpp>

#include <Eigen/Core>

#include <cmath>
#include <functional>
#include <vector>

namespace odelith::detail {

/// A cost at one point of the unit cube, with its derivatives by those shares of the ranges.
struct Evaluation {
    Eigen::VectorXd shares;
    double cost = HUGE_VAL;
    /// What the cost is to be divided by to be a negative log-likelihood: 1, or for least squares
    /// the variance of the errors.
    double unit = 1;
    Eigen::VectorXd gradient{};
    Eigen::MatrixXd information{}; ///< Stands for the second derivatives, and is never negative.
    bool exact = true;             ///< False if finite differences were used.
    Failure failure{};
    std::vector<double> means{};
    std::vector<Warning> warnings{}; ///< Of the solve.
};

/// `chain` is the derivative of each of the cost's own coordinates by its share.
inline Evaluation in_shares(const Cost& cost, const Eigen::VectorXd& shares,
                            const Eigen::VectorXd& chain) {
    Evaluation point{.shares = shares,
                     .cost = cost.value,
                     .exact = cost.means.exact,
                     .failure = cost.means.failure,
                     .means = cost.means.values,
                     .warnings = cost.means.warnings};
    if (!cost.information.empty() && !point.failure) {
        const Eigen::Index size = shares.size();
        point.gradient =
            chain.cwiseProduct(Eigen::Map<const Eigen::VectorXd>(cost.gradient.data(), size));
        point.information = chain.asDiagonal() *
                            Eigen::Map<const Eigen::MatrixXd>(cost.information.data(), size, size) *
                            chain.asDiagonal();
    }
    return point;
}

struct EvaluationRequest {
    bool with_derivatives = false;
    bool rough = false;

    [[nodiscard]] Derivatives derivatives() const {
        return !with_derivatives ? Derivatives::none
               : rough           ? Derivatives::for_search
                                 : Derivatives::information;
    }
    [[nodiscard]] Precision precision() const { return rough ? search_precision : Precision{}; }
};

/// What a search minimises.
using Objective =
    std::function<Evaluation(const Eigen::VectorXd& shares, const EvaluationRequest&)>;

} // namespace odelith::detail

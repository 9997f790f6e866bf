#pragma once

#include <odelith/fit/free_values.hpp>
#include <odelith/fit/likelihood.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/methods/stiff/eigen_view.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The fit at one point. Derivatives are by the free values' shares of their ranges.
struct Evaluation {
    Eigen::VectorXd shares;
    std::vector<double> means; ///< At every time, those of missing values too.
    std::vector<LikelihoodTerm> terms;
    /// Half of their squares add up to `cost`: the signed root of each term's deviance, and one
    /// for all that does not depend on the means. So any likelihood is a least-squares problem.
    Eigen::VectorXd residuals;
    double cost = HUGE_VAL;
    Eigen::MatrixXd jacobian;
    Eigen::VectorXd gradient;
    Eigen::MatrixXd information; ///< Fisher's.
    bool exact = true;
    Failure failure;
    std::vector<Warning> warnings;
};

class Objective {
  public:
    Objective(const ObservationModel& observation_model, const Observations& data,
              std::vector<FreeValue> free, Likelihood likelihood)
        : observation_model_(&observation_model), data_(&data), free_(std::move(free)),
          likelihood_(likelihood),
          size_(std::ranges::count_if(free_, [](const FreeValue& each) { return !each.held(); })) {}

    [[nodiscard]] Eigen::Index size() const { return size_; }
    [[nodiscard]] Eigen::Index used() const {
        return index(data_->values.size() - data_->missing());
    }
    [[nodiscard]] Likelihood likelihood() const { return likelihood_; }
    [[nodiscard]] const FreeValue& free(Eigen::Index k) const {
        return free_[static_cast<std::size_t>(k)];
    }

    [[nodiscard]] Evaluation at(const Eigen::VectorXd& shares, bool with_derivatives) const {
        Evaluation point;
        point.shares = shares;
        std::vector<Setting> settings;
        std::vector<double> values;
        double reporting = 1;
        double size = 1;
        for (Eigen::Index k = 0; k < index(free_.size()); ++k) {
            const double value = free(k).range.at(k < size_ ? shares(k) : 0);
            if (free(k).role == FreeValue::Role::setting) {
                settings.push_back(free(k).setting);
                values.push_back(value);
            } else {
                (free(k).role == FreeValue::Role::reporting ? reporting : size) = value;
            }
        }
        const Prediction prediction =
            observation_model_->predict({data_->times, settings, values, with_derivatives});
        point.failure = prediction.failure;
        point.exact = prediction.exact;
        point.warnings = prediction.warnings;
        if (!point.failure) {
            evaluate_likelihood(point, prediction, reporting, size);
        }
        if (!point.failure && with_derivatives) {
            differentiate(point, mean_jacobian(point, prediction, reporting));
        }
        point.cost = point.failure ? HUGE_VAL : point.cost;
        return point;
    }

  private:
    [[nodiscard]] bool counts() const { return likelihood_ != Likelihood::least_squares; }

    void evaluate_likelihood(Evaluation& point, const Prediction& prediction, double reporting,
                             double size) const {
        point.residuals.resize(used() + 1);
        double rest = 0;
        for (std::size_t i = 0; i < prediction.means.size(); ++i) {
            const double mean = point.means.emplace_back(reporting * prediction.means[i]);
            if (std::isnan(data_->values[i])) {
                continue;
            }
            const LikelihoodTerm term{likelihood_, data_->values[i],
                                      counts() ? std::max(mean, LikelihoodTerm::least_mean) : mean,
                                      size};
            if (!is_finite(mean + term.excess())) {
                point.failure =
                    fail(ErrorCode::non_finite, "the model gives {} for the observation at t = {}",
                         mean, data_->times[i]);
                return;
            }
            point.residuals(index(point.terms.size())) =
                std::copysign(std::sqrt(2 * term.excess()), term.mean - term.y);
            point.terms.push_back(term);
            rest += term.at_best();
        }
        point.residuals(used()) = std::sqrt(2 * std::max(rest, 0.0));
        point.cost = point.residuals.squaredNorm() / 2;
    }

    [[nodiscard]] Eigen::MatrixXd
    mean_jacobian(const Evaluation& point, const Prediction& prediction, double reporting) const {
        Eigen::MatrixXd by = Eigen::MatrixXd::Zero(used(), size_);
        auto column = prediction.derivatives.begin();
        for (Eigen::Index k = 0; k < size_; ++k) {
            if (free(k).role == FreeValue::Role::dispersion) {
                continue;
            }
            const bool setting = free(k).role == FreeValue::Role::setting;
            const std::vector<double>& source = setting ? *column++ : prediction.means;
            const double factor =
                (setting ? reporting : 1) * free(k).by_share(free(k).range.at(point.shares(k)));
            Eigen::Index row = 0;
            for (std::size_t i = 0; i < source.size(); ++i) {
                if (!std::isnan(data_->values[i])) {
                    by(row++, k) = counts() && point.means[i] < LikelihoodTerm::least_mean
                                       ? 0
                                       : factor * source[i];
                }
            }
        }
        return by;
    }

    void differentiate(Evaluation& point, Eigen::MatrixXd by) const {
        point.jacobian = Eigen::MatrixXd::Zero(used() + 1, size_);
        for (Eigen::Index row = 0; row < by.rows(); ++row) {
            const LikelihoodTerm& term = point.terms[static_cast<std::size_t>(row)];
            const double residual = point.residuals(row);
            const double weight = 1 / std::sqrt(term.variance());
            point.jacobian.row(row) =
                (std::abs(residual) > 1e-5 ? term.by_mean() / residual : weight) * by.row(row);
            by.row(row) *= weight;
        }
        point.information = by.transpose().lazyProduct(by);
        for (Eigen::Index k = 0; k < size_; ++k) {
            if (free(k).role == FreeValue::Role::dispersion) {
                differentiate_by_size(point, k);
            }
        }
        point.gradient = point.jacobian.transpose().lazyProduct(point.residuals);
        if (!point.jacobian.allFinite() || !point.information.allFinite()) {
            point.failure =
                fail(ErrorCode::non_finite, "what is observed has no finite derivative");
        }
    }

    /// The dispersion's information is its observed curvature; it shares none with the means.
    void differentiate_by_size(Evaluation& point, Eigen::Index k) const {
        const double size = point.terms.front().size;
        const double factor = free(k).by_share(size);
        const Eigen::Index last = used();
        double curvature = 0;
        double squared_scores = 0;
        for (Eigen::Index row = 0; row < last; ++row) {
            const LikelihoodTerm& term = point.terms[static_cast<std::size_t>(row)];
            const auto score_at = [&](double times) {
                return LikelihoodTerm{likelihood_, term.y, term.mean, times * size}.by_size();
            };
            curvature += (score_at(1.001) - score_at(0.999)) / (0.002 * size);
            squared_scores += term.by_size() * term.by_size();
            const double residual = point.residuals(row);
            point.jacobian(row, k) = residual != 0 ? factor * term.excess_by_size() / residual : 0;
            point.jacobian(last, k) +=
                term.y > 0 ? factor * term.at_best_by_size() / point.residuals(last) : 0;
        }
        point.information(k, k) = factor * factor * (curvature > 0 ? curvature : squared_scores);
    }

    const ObservationModel* observation_model_;
    const Observations* data_;
    std::vector<FreeValue> free_;
    Likelihood likelihood_;
    Eigen::Index size_;
};

/// What the cost is to be divided by to be a negative log-likelihood: 1, or for least squares the
/// variance of the errors. A perfect fit is given that of the solver's.
inline double cost_unit(const Objective& objective, const Evaluation& point) {
    if (objective.likelihood() != Likelihood::least_squares) {
        return 1;
    }
    double largest = 1e-100;
    for (const LikelihoodTerm& term : point.terms) {
        largest = std::max(largest, std::abs(term.y));
    }
    return std::max(2 * point.cost / static_cast<double>(objective.used() - objective.size()),
                    1e-13 * largest * largest);
}

} // namespace odelith::detail

#pragma once

#include <odelith/ensemble/between.hpp>
#include <odelith/fit/differences.hpp>
#include <odelith/fit/joint_likelihood.hpp>
#include <odelith/fit/objective.hpp>
#include <odelith/fit/report.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace odelith::detail {

inline double largest_observation(const std::vector<GivenSeries>& all,
                                  std::optional<std::size_t> only = {}) {
    double largest = 0;
    for (std::size_t s = 0; s < all.size(); ++s) {
        const bool counts = only ? s == *only : likelihood_of(all[s]) == Likelihood::least_squares;
        largest = counts ? std::max(largest, std::sqrt(all[s].options.weight) *
                                                 largest_of(all[s].data.values))
                         : largest;
    }
    return largest > 0 ? largest : 1;
}

/// A likelihood over ranges of its unknowns. The search moves the share of the way through each.
class FitObjective {
  public:
    /// `series` are checked. A value that a likelihood needs and `ranges` lack gets a wide range.
    FitObjective(const ObservationModel& model, const std::vector<GivenSeries>& series,
                 std::vector<Between> ranges) {
        std::vector<FreeValue> unknowns = find_unknowns(model, series, checked_names(ranges));
        plain_ = std::ranges::count(unknowns, Role::noise, &FreeValue::role) == 0 &&
                 std::ranges::all_of(series, [](const GivenSeries& each) {
                     return likelihood_of(each) == Likelihood::least_squares;
                 });
        while (const auto lacking = first_lacking(unknowns, series, !plain_)) {
            unknowns.push_back(*lacking);
            ranges.push_back(usual_range(*lacking, series));
        }
        std::vector<std::size_t> order(ranges.size());
        std::iota(order.begin(), order.end(), 0);
        sort_stably(order, [&](std::size_t k) { return ranges[k].low == ranges[k].high; });
        std::vector<FreeValue> sorted;
        std::size_t free = 0;
        for (const std::size_t k : order) {
            check_bounds(unknowns[k], ranges[k].low, ranges[k].high, false);
            unknowns[k].guess = unknowns[k].role == Role::noise
                                    ? largest_observation(series, unknowns[k].series) / 5
                                    : unknowns[k].guess;
            sorted.push_back(unknowns[k]);
            ranges_.push_back(ranges[k]);
            free += ranges[k].low != ranges[k].high ? 1U : 0U;
        }
        if (free == 0) {
            raise(ErrorCode::invalid_input,
                  "a fit needs at least one free value, with a range such as beta from 0 to 2");
        }
        check_count(series, free);
        likelihood_ = std::make_shared<const JointLikelihood>(model, series, std::move(sorted),
                                                              free, !plain_);
        least_variance_ = 1e-13 * std::pow(std::max(largest_observation(series), 1e-100), 2);
    }

    [[nodiscard]] const JointLikelihood& likelihood() const { return *likelihood_; }
    [[nodiscard]] Eigen::Index size() const { return index(likelihood_->free()); }
    [[nodiscard]] const Between& range(Eigen::Index k) const {
        return ranges_[static_cast<std::size_t>(k)];
    }

    /// Whether it is least squares alone, whose variance follows from the sum of squares.
    [[nodiscard]] bool plain() const { return plain_; }
    [[nodiscard]] double degrees_of_freedom() const {
        return static_cast<double>(likelihood_->used() - likelihood_->free());
    }

    [[nodiscard]] std::vector<double> values(const Eigen::VectorXd& shares) const {
        std::vector<double> all;
        all.reserve(ranges_.size());
        for (Eigen::Index k = 0; k < index(ranges_.size()); ++k) {
            all.push_back(range(k).at(k < size() ? shares(k) : 0));
        }
        return all;
    }

    /// The derivative of each value by its share.
    [[nodiscard]] Eigen::VectorXd by_share(const Eigen::VectorXd& shares) const {
        return Eigen::VectorXd::NullaryExpr(size(), [&](Eigen::Index k) {
            const Between& own = range(k);
            return own.spacing == Spacing::linear
                       ? own.high - own.low
                       : own.at(shares(k)) * std::log(own.high / own.low);
        });
    }

    /// The problem's own values, with reporting factors that give the observed totals.
    [[nodiscard]] Eigen::VectorXd first_guess() const {
        const std::vector<FreeValue>& all = likelihood_->unknowns();
        Eigen::VectorXd shares = Eigen::VectorXd::NullaryExpr(size(), [&](Eigen::Index k) {
            return share_of(k, all[static_cast<std::size_t>(k)].guess);
        });
        if (std::ranges::count(all, Role::reporting, &FreeValue::role) == 0) {
            return shares;
        }
        const std::vector<double> guessed = values(shares);
        const std::vector<double> means =
            likelihood_->means().at(guessed, false, search_precision).values;
        std::vector<std::array<double, 2>> totals(all.size() + 1); // observed, and expected
        for (std::size_t s = 0, row = 0; s < likelihood_->series().size() && !means.empty(); ++s) {
            const Observations& data = likelihood_->series()[s].data;
            auto& [observed, expected] =
                totals[reporting_of(all, likelihood_->series(), s).value_or(all.size())];
            for (std::size_t i = 0; i < data.values.size(); ++i, ++row) {
                if (!std::isnan(data.values[i])) {
                    observed += data.values[i];
                    expected += means[row] *
                                (likelihood_of(likelihood_->series()[s]) == Likelihood::binomial
                                     ? data.trials[i]
                                     : 1);
                }
            }
        }
        for (std::size_t k = 0; k < likelihood_->free(); ++k) {
            if (const double ratio = totals[k][0] / totals[k][1]; ratio > 0 && is_finite(ratio)) {
                shares(index(k)) = share_of(index(k), ratio * guessed[k]);
            }
        }
        return shares;
    }

    Evaluation operator()(const Eigen::VectorXd& shares, const EvaluationRequest& request) const {
        const Cost cost =
            likelihood_->at(values(shares), request.derivatives(), request.precision());
        Evaluation point = in_shares(cost, shares, by_share(shares));
        // A perfect fit is given the variance of the solver's errors.
        point.unit = plain_ && !point.failure
                         ? std::max(2 * cost.value / degrees_of_freedom(), least_variance_)
                         : 1;
        return point;
    }

  private:
    /// The middle, for NaN.
    [[nodiscard]] double share_of(Eigen::Index k, double value) const {
        const auto& [name, low, high, spacing] = range(k);
        value = std::clamp(value, low, high);
        return std::isnan(value)            ? 0.5
               : spacing == Spacing::linear ? (value - low) / (high - low)
                                            : std::log(value / low) / std::log(high / low);
    }

    static Between usual_range(const FreeValue& lacking, const std::vector<GivenSeries>& series) {
        if (lacking.role == Role::own) {
            raise(ErrorCode::invalid_input,
                  "{} is a parameter of a likelihood, so it needs a range; equal bounds hold it",
                  lacking.name);
        }
        const double size = largest_observation(series, lacking.series);
        return lacking.role == Role::noise
                   ? Between{lacking.name, 1e-7 * size, 10 * size, Spacing::logarithmic}
                   : Between{lacking.name, 1e-2, 1e5, Spacing::logarithmic};
    }

    static void check_count(const std::vector<GivenSeries>& series, std::size_t free) {
        std::size_t rows = 0;
        std::size_t missing = 0;
        for (const GivenSeries& each : series) {
            rows += each.data.values.size();
            missing += each.data.missing();
        }
        if (rows - missing <= free) {
            raise(ErrorCode::invalid_input,
                  "{} free values need more than {} observations, but there are {}, and {} missing",
                  free, free, rows - missing, missing);
        }
    }

    std::shared_ptr<const JointLikelihood> likelihood_;
    std::vector<Between> ranges_; ///< Those that are held come last.
    bool plain_ = false;
    double least_variance_ = 0;
};

/// What profiles and bands need of a fit.
struct Optimum {
    FitObjective objective;
    Evaluation best;
    Eigen::MatrixXd covariance; ///< Of the values; 0 for those at a bound.
};

inline const Optimum& optimum_of(const FitReport& report) {
    if (!report.optimum) {
        raise(ErrorCode::invalid_input, "this report did not come from a fit");
    }
    return *report.optimum;
}

} // namespace odelith::detail

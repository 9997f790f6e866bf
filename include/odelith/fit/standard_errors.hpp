#pragma once

#include <odelith/fit/covariance.hpp>
#include <odelith/fit/fit_objective.hpp>
#include <odelith/fit/report.hpp>
#include <odelith/fit/search.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

// A fit's estimates, their covariance, and its status.
namespace odelith::detail {

inline bool has_own_likelihood(const FitObjective& objective) {
    return std::ranges::count(objective.likelihood().series(), Likelihood::own, likelihood_of) > 0;
}

/// Fisher's information is not known for a user's likelihood, so that takes the observed one: the
/// change of the gradient over a hundredth of a standard error.
inline Eigen::MatrixXd information_at(const FitObjective& objective, const Evaluation& best) {
    if (!has_own_likelihood(objective)) {
        return best.information;
    }
    Eigen::MatrixXd observed = best.information;
    for (Eigen::Index k = 0; k < objective.size(); ++k) {
        const double shift = std::min(1e-2 / std::sqrt(best.information(k, k)), 1e-3);
        const auto moved = [&](double by) {
            Eigen::VectorXd shares = best.shares;
            shares(k) = std::clamp(shares(k) + by, 0.0, 1.0);
            const Evaluation point = objective(shares, {true});
            return point.failure ? best : point;
        };
        const Evaluation up = moved(shift);
        const Evaluation down = moved(-shift);
        if (up.shares(k) > down.shares(k)) {
            observed.col(k) = (up.gradient - down.gradient) / (up.shares(k) - down.shares(k));
        }
    }
    return (observed + observed.transpose()) / 2;
}

/// Null if there is no such reason. `spread` is the standard error, as a share of the range.
inline const char* why_not_identifiable(bool flat, double spread, bool has_other_optimum) {
    if (flat) {
        return "the fit does not depend on it, or others can make up for it; hold one of them";
    }
    if (spread >= 1) {
        return "its standard error is wider than its range";
    }
    return has_other_optimum ? "another value of it fits as well" : nullptr;
}

/// Returns the covariance of the values. A remark that is already there means no convergence.
inline Eigen::MatrixXd add_estimates(FitReport& report, const FitObjective& objective,
                                     const Evaluation& best, const Eigen::MatrixXd& information,
                                     const std::vector<Evaluation>& ends) {
    const double unit = best.unit;
    const NewtonStep step(best, best.information);
    const bool impossible = !report.remarks.empty();
    const bool converged = step.gain < 1e-4 * unit && !impossible; // within 1% of a standard error
    const Eigen::VectorXd inside =
        best.shares.unaryExpr([](double share) { return share > 0 && share < 1 ? 1.0 : 0.0; });
    const Covariance all(information, Eigen::VectorXd::Ones(objective.size()));
    const Covariance unbound(information, inside);
    const auto agrees = [&](const Evaluation& end) { return end.cost < best.cost + (1e-3 * unit); };
    if (!converged && !impossible) {
        report.remarks.emplace_back("the search stopped short: try narrower or logarithmic ranges, "
                                    "more starts, or more evaluations");
    }
    const Eigen::VectorXd chain = objective.by_share(best.shares);
    report.starts = ends.size();
    report.agreeing_starts =
        std::max<std::size_t>(static_cast<std::size_t>(std::ranges::count_if(ends, agrees)), 1);
    report.status = converged ? FitStatus::converged : FitStatus::not_converged;
    for (Eigen::Index k = 0; k < objective.size(); ++k) {
        Estimate estimate{.name = objective.range(k).name,
                          .value = objective.range(k).at(best.shares(k)),
                          .at_bound = inside(k) == 0};
        const double spread = std::sqrt(unit * unbound.inverse(k, k));
        const bool has_other_optimum =
            !estimate.at_bound && std::ranges::any_of(ends, [&](const Evaluation& end) {
                return agrees(end) &&
                       std::abs(end.shares(k) - best.shares(k)) > std::max(spread, 1e-4);
            });
        if (const char* reason =
                why_not_identifiable(all.in_flat_directions(k) >= 1e-4, spread, has_other_optimum);
            reason != nullptr && converged) {
            estimate.identifiable = false;
            report.remarks.push_back(estimate.name + ": " + reason);
        }
        if (converged && estimate.identifiable && !estimate.at_bound) {
            estimate.standard_error = spread * chain(k);
        }
        report.status =
            std::max({report.status, estimate.at_bound ? FitStatus::at_bound : FitStatus::converged,
                      estimate.identifiable ? FitStatus::converged : FitStatus::not_identifiable});
        report.estimates.push_back(estimate);
    }
    return unit * chain.asDiagonal() * unbound.inverse * chain.asDiagonal();
}

/// A user's likelihood may have kinks, where its curvature means nothing. One standard error to
/// either side should raise the cost by about a half.
inline void check_curvature(FitReport& report, const FitObjective& objective,
                            const Evaluation& best, Eigen::MatrixXd& covariance) {
    const Eigen::VectorXd chain = objective.by_share(best.shares);
    bool quadratic = true;
    for (Eigen::Index k = 0; k < objective.size() && quadratic && has_own_likelihood(objective);
         ++k) {
        if (!report.estimates[static_cast<std::size_t>(k)].standard_error) {
            continue;
        }
        const Eigen::VectorXd step =
            covariance.col(k).cwiseQuotient(chain) / std::sqrt(covariance(k, k));
        const auto rise = [&](double side) {
            return objective((best.shares + (side * step)).cwiseMax(0).cwiseMin(1), {}).cost -
                   best.cost;
        };
        quadratic = rise(1) + rise(-1) > 0.4;
    }
    if (!quadratic) {
        report.remarks.emplace_back("the likelihood has a kink or is far from quadratic here, so "
                                    "there are no standard errors; report profile intervals");
        covariance.setConstant(std::nan(""));
        for (Estimate& each : report.estimates) {
            each.standard_error.reset();
        }
    }
}

inline void add_covariances(FitReport& report, const Eigen::MatrixXd& covariance) {
    const std::vector<Estimate>& all = report.estimates;
    std::vector<std::string> bound;
    report.covariances.assign(all.size(), std::vector<double>(all.size(), std::nan("")));
    for (std::size_t k = 0; k < all.size(); ++k) {
        bound.insert(bound.end(), all[k].at_bound || !all[k].identifiable ? 1 : 0, all[k].name);
        for (std::size_t l = 0; l <= k; ++l) {
            const double both =
                all[k].standard_error.value_or(0) * all[l].standard_error.value_or(0);
            if (both == 0) {
                continue;
            }
            report.covariances[k][l] = report.covariances[l][k] = covariance(index(k), index(l));
            if (const double correlation = report.covariances[k][l] / both;
                l < k && std::abs(correlation) > 0.99) {
                report.solve_warnings.push_back(
                    warning_of(WarningCode::collinear,
                               text_of("the estimates of {} and {} have a correlation of {:.5g}, "
                                       "so the data fix little more than a combination of the two. "
                                       "Report profile intervals, or hold one of them",
                                       all[l].name, all[k].name, correlation)));
            }
        }
    }
    if (!bound.empty() && std::ranges::any_of(all, [](const Estimate& each) {
            return each.standard_error.has_value();
        })) {
        report.solve_warnings.push_back(
            warning_of(WarningCode::conditional_errors,
                       text_of("the standard errors take {} as known, so they may be far too "
                               "small. Report profile intervals",
                               joined(bound, " and "))));
    }
}

} // namespace odelith::detail

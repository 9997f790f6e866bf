#pragma once

#include <odelith/fit/covariance.hpp>
#include <odelith/fit/data_checks.hpp>
#include <odelith/fit/estimation.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/fit/objective.hpp>
#include <odelith/fit/report.hpp>
#include <odelith/fit/search.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace odelith::detail {

inline void add_measures(FitReport& report, const Objective& objective, const Evaluation& best) {
    const auto used = static_cast<double>(objective.used());
    const auto free = static_cast<double>(objective.size());
    for (const LikelihoodTerm& term : best.terms) {
        const double square = (term.y - term.mean) * (term.y - term.mean);
        report.sum_of_squares += square;
        report.scatter += square / term.variance() / (used - free);
    }
    const bool normal = objective.likelihood() == Likelihood::least_squares;
    report.negative_log_likelihood =
        normal ? used / 2 * (std::log(2 * std::numbers::pi * report.sum_of_squares / used) + 1)
               : best.cost;
    report.aic = 2 * (report.negative_log_likelihood + free + (normal ? 1 : 0));
    report.fitted = best.means;
    report.exact_gradients = best.exact;
    report.solve_warnings = best.warnings;
}

inline bool remark_on_impossible_count(FitReport& report) {
    for (std::size_t i = 0;
         report.likelihood != Likelihood::least_squares && i < report.fitted.size(); ++i) {
        if (report.data.values[i] > 0 && report.fitted[i] <= LikelihoodTerm::least_mean) {
            report.remarks.push_back(fmt::format("{} were counted at t = {}, where the model gives "
                                                 "{:.3g}: check what is observed, and the start",
                                                 report.data.values[i], report.data.times[i],
                                                 report.fitted[i]));
            return true;
        }
    }
    return false;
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

inline void add_estimates(FitReport& report, const Objective& objective, const Evaluation& best,
                          const std::vector<Evaluation>& ends) {
    const double unit = cost_unit(objective, best);
    const NewtonStep step(best, best.information);
    const bool impossible = remark_on_impossible_count(report);
    const bool converged = step.gain < 1e-4 * unit && !impossible; // within 1% of a standard error
    const Eigen::VectorXd inside =
        best.shares.unaryExpr([](double share) { return share > 0 && share < 1 ? 1.0 : 0.0; });
    const Covariance all(best.information, Eigen::VectorXd::Ones(objective.size()));
    const Covariance unbound(best.information, inside);
    const auto agrees = [&](const Evaluation& end) { return end.cost < best.cost + (1e-3 * unit); };
    if (!converged && !impossible) {
        report.remarks.emplace_back("the search stopped short: try narrower or logarithmic ranges, "
                                    "more starts, or more evaluations");
    }
    report.starts = ends.size();
    report.agreeing_starts =
        std::max<std::size_t>(static_cast<std::size_t>(std::ranges::count_if(ends, agrees)), 1);
    report.status = converged ? FitStatus::converged : FitStatus::not_converged;
    for (Eigen::Index k = 0; k < objective.size(); ++k) {
        const FreeValue& free = objective.free(k);
        Estimate estimate{.name = free.range.name,
                          .value = free.range.at(best.shares(k)),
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
            estimate.standard_error = spread * free.by_share(estimate.value);
        }
        report.status =
            std::max({report.status, estimate.at_bound ? FitStatus::at_bound : FitStatus::converged,
                      estimate.identifiable ? FitStatus::converged : FitStatus::not_identifiable});
        report.estimates.push_back(estimate);
    }
}

template <class>
FitReport estimate(const ObservationModel& observation_model, const Observations& data,
                   const std::vector<FreeValue>& free, const FitOptions& options) {
    constexpr std::size_t most = 100'000;
    if (options.starts < 1 || options.starts > most || options.evaluations < 1 ||
        options.evaluations > most) {
        raise(ErrorCode::invalid_input,
              "a fit takes from 1 to {} starts, and as many evaluations for each", most);
    }
    FitReport report;
    const Objective objective(observation_model, report.data, free, options.likelihood);
    report.likelihood = options.likelihood;
    if (observation_model.accumulates) {
        report.counted_from = observation_model.start;
    }
    report.data = checked_data(data, observation_model, options.likelihood,
                               static_cast<std::size_t>(objective.size()));
    const std::vector<Evaluation> ends = search_from_starts(objective, options);
    const Evaluation best = refine(objective, ends.front().shares, options.evaluations);
    if (best.failure) {
        raise(in_context(
                  best.failure.error(),
                  "the fit found no values for which the model can be solved and differentiated: ")
                  .error());
    }
    add_measures(report, objective, best);
    add_estimates(report, objective, best, ends);
    return report;
}

} // namespace odelith::detail

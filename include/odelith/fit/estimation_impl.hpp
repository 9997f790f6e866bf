#pragma once

#include <odelith/fit/data_warnings.hpp>
#include <odelith/fit/estimation.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/fit/fit_objective.hpp>
#include <odelith/fit/search.hpp>
#include <odelith/fit/standard_errors.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Each series has its share of the degrees of freedom.
inline void add_series(FitReport& report, const FitObjective& objective,
                       const std::vector<double>& values, const std::vector<double>& means) {
    const JointLikelihood& likelihood = objective.likelihood();
    auto mean = means.begin();
    for (std::size_t s = 0; s < likelihood.series().size(); ++s) {
        const auto& [data, options] = likelihood.series()[s];
        FittedSeries series{options.name, likelihood_of(likelihood.series()[s]), data, {}};
        const std::vector<double> parameters = likelihood.parameters_of(s, values);
        const ErrorModel errors(series.likelihood, options, parameters);
        double chi_square = 0;
        for (std::size_t i = 0; i < data.values.size(); ++i, ++mean) {
            const double trials = series.likelihood == Likelihood::binomial ? data.trials[i] : 1;
            const double gap = data.values[i] - series.fitted.emplace_back(trials * *mean);
            if (!std::isnan(gap) && trials > 0) {
                report.sum_of_squares += options.weight * gap * gap;
                chi_square += gap * gap / errors.variance(*mean, trials);
            }
        }
        report.scatter += chi_square / objective.degrees_of_freedom();
        series.scatter = chi_square / objective.degrees_of_freedom() *
                         static_cast<double>(likelihood.used()) /
                         static_cast<double>(data.values.size() - data.missing());
        report.series.push_back(std::move(series));
    }
    const FittedSeries& first = report.series.front();
    report.likelihood = first.likelihood;
    report.data = first.data;
    report.fitted = first.fitted;
    if (!first.data.periods.empty()) {
        report.counted_from = first.data.periods.front().start;
    }
}

inline void add_measures(FitReport& report, const FitObjective& objective, double cost) {
    const auto used = static_cast<double>(objective.likelihood().used());
    report.negative_log_likelihood = cost;
    if (objective.plain()) {
        report.negative_log_likelihood =
            used / 2 * (std::log(2 * std::numbers::pi * report.sum_of_squares / used) + 1);
        for (const auto& [data, options] : objective.likelihood().series()) {
            report.negative_log_likelihood -=
                static_cast<double>(data.values.size() - data.missing()) / 2 *
                std::log(options.weight);
        }
    }
    report.aic = 2 * (report.negative_log_likelihood + static_cast<double>(objective.size()) +
                      (objective.plain() ? 1 : 0));
}

/// A likelihood's own parameters stay at their guesses, so that all starts are ranked alike.
inline std::vector<bool> sampled_unknowns(const JointLikelihood& likelihood) {
    std::vector<bool> sampled(likelihood.free());
    for (std::size_t k = 0; k < sampled.size(); ++k) {
        const Role role = likelihood.unknowns()[k].role;
        sampled[k] = role == Role::setting || role == Role::reporting || role == Role::own;
    }
    return sampled;
}

/// Whether a search has ended against a bound or on a plateau, as one from a poor start does.
inline bool is_doubtful(const Evaluation& end) {
    return end.failure || end.shares.minCoeff() < 1e-6 || end.shares.maxCoeff() > 1 - 1e-4 ||
           !(NewtonStep(end, end.information).gain < 0.01 * end.unit) ||
           end.information.diagonal().minCoeff() < end.unit;
}

/// Rough costs cannot be compared closely. So each end that may be as good as the best goes on at
/// the full tolerance, unless it is where an earlier one was.
inline void settle_ends(const Objective& objective, std::vector<Evaluation>& ends,
                        std::size_t evaluations) {
    const std::vector<Evaluation> rough = ends;
    for (std::size_t i = 0; i < ends.size() && !ends[i].failure; ++i) {
        const auto same = std::ranges::find_if(rough, [&](const Evaluation& other) {
            return (other.shares - rough[i].shares).cwiseAbs().maxCoeff() < 1e-6;
        });
        if (const auto first = static_cast<std::size_t>(same - rough.begin()); first < i) {
            ends[i] = ends[first];
        } else if (rough[i].cost < rough[0].cost + (1e4 * rough[0].unit)) {

            ends[i] = descend(objective, rough[i].shares, false, evaluations);
        }
    }
    sort_stably(ends, &Evaluation::cost);
}

template <class>
FitReport estimate(const ObservationModel& model, const std::vector<GivenSeries>& series,
                   const std::vector<Between>& free, const FitOptions& options,
                   const Progress& progress) {
    constexpr std::size_t most = 100'000;
    if (options.starts < 1 || options.starts > most || options.evaluations < 1 ||
        options.evaluations > most) {
        raise(ErrorCode::invalid_input,
              "a fit takes from 1 to {} starts, and as many evaluations for each", most);
    }
    const FitObjective objective(model, checked_series(series, model, options.likelihood), free);
    const JointLikelihood& likelihood = objective.likelihood();
    const ForcingTables tables;

    std::size_t done = 0;
    const auto tell = [&] { progress.report ? progress.report(done, options.starts + 1) : void(); };
    const Objective search = [&](const Eigen::VectorXd& shares, const EvaluationRequest& request) {
        tell();
        static_cast<void>(check_forcing(likelihood, likelihood.means(), tables)); // refuses early
        return objective(shares, request);
    };
    SearchPlan plan{objective.first_guess(), sampled_unknowns(likelihood),
                    options.starts,          options.seed,
                    options.evaluations,     [&] { done = std::min(done + 1, options.starts); }};
    std::vector<Evaluation> ends = search_from_starts(search, plan);
    if (constexpr std::size_t enough = 4; plan.starts < enough && is_doubtful(ends.front())) {
        plan.starts = enough;
        ends = search_from_starts(search, plan);
    }
    if (ends.size() > 1) {
        settle_ends(search, ends, options.evaluations);
    }
    const Evaluation best = refine(search, ends.front().shares, options.evaluations,
                                   ends.front().exact ? 1e-18 : 1e-10);
    if (best.failure) {
        raise(in_context(
                  best.failure.error(),
                  "the fit found no values for which the model can be solved and differentiated: ")
                  .error());
    }
    const std::vector<double> values = objective.values(best.shares);

    FitReport report;
    report.exact_gradients = best.exact;
    report.solve_warnings = data_warnings(likelihood, tables);
    add_series(report, objective, values, best.means);
    add_measures(report, objective, best.cost);
    if (const std::string remark = impossible_count(likelihood, best.means); !remark.empty()) {
        report.remarks.push_back(remark);
    }
    Eigen::MatrixXd covariance =
        add_estimates(report, objective, best, information_at(objective, best), ends);
    check_curvature(report, objective, best, covariance);
    add_covariances(report, covariance);
    report.solve_warnings.insert(report.solve_warnings.end(), best.warnings.begin(),
                                 best.warnings.end());
    report.optimum = std::make_shared<const Optimum>(Optimum{objective, best, covariance});
    ++done;
    tell();
    return report;
}

template <class>
std::vector<double> fitted_settings(const FitReport& report) {
    const auto& [objective, best, covariance] = optimum_of(report);
    return objective.likelihood().means().resolve(objective.values(best.shares));
}

template <class>
const ObservationModel& model_of(const FitReport& report) {
    return optimum_of(report).objective.likelihood().model();
}

} // namespace odelith::detail

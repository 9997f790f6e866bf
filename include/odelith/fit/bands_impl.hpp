#pragma once

#include <odelith/fit/band_rows.hpp>
#include <odelith/fit/bands.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/fit/data_warnings.hpp>
#include <odelith/fit/fit_objective.hpp>
#include <odelith/fit/predictive.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// A mean moved by so many of its standard errors, on the scale that keeps it possible: the
/// logarithm for counts, and the logit for a share.
inline double moved_mean(Likelihood likelihood, double mean, double shift) {
    if (!is_for_counts(likelihood)) {
        return mean + shift;
    }
    if (!(mean > 0) || (likelihood == Likelihood::binomial && mean >= 1)) {
        return mean > 0 ? 1 : 0;
    }
    return likelihood == Likelihood::binomial
               ? mean / (mean + ((1 - mean) * std::exp(-shift / (mean * (1 - mean)))))
               : mean * std::exp(shift / mean);
}

/// The same as `normal_reach`, for Student's t.
template <class = void>
double student_reach(double level, double degrees) {
    double low = 0;
    double high = 1;
    for (int halvings = 0; halvings < 60; ++halvings) {
        const double middle = (low + high) / 2;
        (boost::math::ibeta(0.5, degrees / 2, middle, QuietPolicy()) < level ? low : high) = middle;
    }
    return std::sqrt(degrees * low / (1 - low));
}

/// The delta method: each mean is taken as linear in the estimates.
template <class Void>
Bands confidence_bands(const FitReport& fit, const BandOptions& options) {
    check_level(options.level);
    const auto& [objective, best, covariance] = optimum_of(fit);
    if (fit.status > FitStatus::at_bound) {
        raise(ErrorCode::not_converged, "the fit {}, so it has no bands",
              fit.status == FitStatus::not_converged ? "did not converge"
                                                     : "has a value that is not identifiable");
    }
    if (!covariance.allFinite()) {
        raise(
            ErrorCode::singular,
            "the fit has no standard errors, so it has no bands; sample the posterior to get them");
    }
    const JointLikelihood& joint = objective.likelihood();
    const BandRows rows(joint, options);
    const std::vector<double> values = objective.values(best.shares);
    const MeanModel model = joint.means_of(rows.series);
    const ForcingTables tables;
    const Means means = model.at(values, true, {});
    means.failure.raise_if_any();

    const Likelihood likelihood = likelihood_of(rows.own());
    const std::vector<double> parameters = joint.parameters_of(rows.chosen, values);
    const double reach = objective.plain()
                             ? student_reach<Void>(options.level, objective.degrees_of_freedom())
                             : normal_reach<Void>(options.level);
    Bands bands = rows.empty_bands(options.level);
    bands.centre = means.values;
    bands.band_warnings = check_forcing(joint, model, tables);
    bands.band_warnings.insert(bands.band_warnings.end(), means.warnings.begin(),
                               means.warnings.end());
    for (std::size_t i = 0; i < means.values.size(); ++i) {
        const double mean = means.values[i];
        const Eigen::VectorXd slope = Eigen::Map<const Eigen::VectorXd>(
            &means.derivatives[i * joint.free()], objective.size());
        const double error = std::sqrt(std::max(slope.dot(covariance.lazyProduct(slope)), 0.0));
        bands.low.push_back(moved_mean(likelihood, mean, -reach * error));
        bands.high.push_back(moved_mean(likelihood, mean, reach * error));
        if (!is_for_counts(likelihood) && likelihood != Likelihood::own) {
            const double noise =
                best.unit *
                ErrorModel(likelihood, rows.own().options, parameters).variance(mean, 1);
            bands.prediction_low.push_back(mean - (reach * std::sqrt((error * error) + noise)));
            bands.prediction_high.push_back(mean + (reach * std::sqrt((error * error) + noise)));
            continue;
        }
        Predictive<Void> next(rows.own(), rows.own().data.trials[i]);
        for (int tenths = -45; tenths <= 45; ++tenths) {
            next.add(std::exp(-tenths * tenths / 200.0),
                     moved_mean(likelihood, mean, error * tenths / 10), parameters);
        }
        bands.prediction_low.push_back(next.quantile((1 - options.level) / 2));
        bands.prediction_high.push_back(next.quantile((1 + options.level) / 2));
    }
    return bands;
}

} // namespace odelith::detail

#pragma once

#include <odelith/fit/data_checks.hpp>
#include <odelith/fit/likelihood.hpp>
#include <odelith/fit/means.hpp>
#include <odelith/fit/unknowns.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

enum class Derivatives : std::uint8_t { none, gradient, information, for_search };

/// The negative log-likelihood at one point, or for plain least squares half the sum of squares.
struct Cost {
    double value = HUGE_VAL;
    std::vector<double> gradient;    ///< By the free unknowns.
    std::vector<double> information; ///< Fisher's, a square matrix.
    Means means;                     ///< With the failure, if there is one.
};

/// The likelihood of all series together, as a function of the unknowns' values.
class JointLikelihood {
  public:
    /// `series` are checked, and nothing that they need is lacking. The first `free` unknowns are
    /// estimated, and the others held.
    JointLikelihood(ObservationModel model, std::vector<GivenSeries> series,
                    std::vector<FreeValue> unknowns, std::size_t free, bool with_noise)
        : model_(std::move(model)), series_(std::move(series)), unknowns_(std::move(unknowns)),
          assigned_(assign_unknowns(unknowns_, series_, with_noise)), free_(free),
          means_(model_, series_, unknowns_, assigned_, free) {
        for (const GivenSeries& each : series_) {
            const Observations& data = each.data;
            for (std::size_t i = 0; i < data.values.size(); ++i) {
                data_.emplace_back(std::isnan(data.values[i]) ? Likelihood::normal
                                                              : likelihood_of(each),
                                   data.values[i], data.trials.empty() ? 1 : data.trials[i]);
            }
            used_ += data.values.size() - data.missing();
        }
    }

    JointLikelihood(const JointLikelihood&) = delete;
    JointLikelihood(JointLikelihood&&) = delete;
    JointLikelihood& operator=(const JointLikelihood&) = delete;
    JointLikelihood& operator=(JointLikelihood&&) = delete;
    ~JointLikelihood() = default;

    [[nodiscard]] const ObservationModel& model() const { return model_; }
    [[nodiscard]] const std::vector<GivenSeries>& series() const { return series_; }
    [[nodiscard]] const std::vector<FreeValue>& unknowns() const { return unknowns_; }
    [[nodiscard]] const MeanModel& means() const { return means_; }
    [[nodiscard]] std::size_t free() const { return free_; }
    [[nodiscard]] std::size_t used() const { return used_; }

    /// For other rows of the same series.
    [[nodiscard]] MeanModel means_of(const std::vector<GivenSeries>& rows) const {
        return {model_, rows, unknowns_, assigned_, free_};
    }

    /// Those of a series' `ErrorModel`.
    [[nodiscard]] std::vector<double> parameters_of(std::size_t s,
                                                    const std::vector<double>& values) const {
        std::vector<double> parameters;
        parameters.reserve(assigned_[s].parameters.size());
        for (const std::size_t k : assigned_[s].parameters) {
            parameters.push_back(unknowns_[k].role == Role::overdispersion ? 1 / values[k]
                                                                           : values[k]);
        }
        return parameters;
    }

    [[nodiscard]] Cost at(const std::vector<double>& values, Derivatives wanted,
                          const Precision& precision) const {
        Cost cost{0, std::vector<double>(wanted != Derivatives::none ? free_ : 0),
                  std::vector<double>(wanted >= Derivatives::information ? free_ * free_ : 0),
                  means_.at(values, wanted != Derivatives::none, precision)};
        for (std::size_t s = 0, first = 0; s < series_.size() && !cost.means.failure;
             first += series_[s++].data.values.size()) {
            add_series(cost, s, first, values, wanted);
        }
        const auto finite = [](double x) { return is_finite(x); };
        if (!cost.means.failure && !(std::ranges::all_of(cost.gradient, finite) &&
                                     std::ranges::all_of(cost.information, finite))) {
            cost.means.failure =
                fail(ErrorCode::non_finite, "what is observed has no finite derivative");
        }
        cost.value = cost.means.failure ? HUGE_VAL : cost.value;
        return cost;
    }

  private:
    static Failure unfit_mean(double mean, const std::string& when, bool no_share) {
        return fail(ErrorCode::non_finite, "the model gives {} for the observation at {}{}", mean,
                    when,
                    no_share          ? ", but the binomial likelihood needs a share of at most 1"
                    : is_finite(mean) ? ", where its likelihood is not finite"
                                      : "");
    }

    void add_series(Cost& cost, std::size_t s, std::size_t first, const std::vector<double>& values,
                    Derivatives wanted) const {
        const auto& [data, options] = series_[s];
        const Likelihood likelihood = likelihood_of(series_[s]);
        const std::vector<double> parameters = parameters_of(s, values);
        const ErrorModel errors(likelihood, options, parameters);
        std::vector<double> by_parameter(parameters.size());
        for (std::size_t i = 0; i < data.values.size(); ++i) {
            if (std::isnan(data.values[i])) {
                continue;
            }
            const double mean = cost.means.values[first + i];
            LikelihoodTerm term = errors.term(data_[first + i], mean, by_parameter);
            term.information =
                wanted == Derivatives::for_search ? term.search_curvature() : term.information;
            const bool no_share = likelihood == Likelihood::binomial && mean > 1 + 1e-5;
            if (!is_finite(mean + term.cost) || no_share) {
                cost.means.failure = unfit_mean(mean, time_text(data, data.times[i]), no_share);
                return;
            }
            add_term(cost, term, first + i);
        }
        for (std::size_t j = 0; j < parameters.size() && !cost.gradient.empty(); ++j) {
            if (const std::size_t k = assigned_[s].parameters[j]; k < free_) {
                const double chain =
                    unknowns_[k].role == Role::overdispersion ? -parameters[j] * parameters[j] : 1;
                cost.gradient[k] += chain * by_parameter[j];
                if (!cost.information.empty()) {
                    cost.information[k * (free_ + 1)] +=
                        chain * chain * parameter_information(cost.means, s, first, parameters, j);
                }
            }
        }
    }

    void add_term(Cost& cost, const LikelihoodTerm& term, std::size_t row) const {
        cost.value += term.cost;
        for (std::size_t k = 0; k < cost.gradient.size(); ++k) {
            const double* const by = &cost.means.derivatives[row * free_];
            cost.gradient[k] += term.by_mean * by[k];
            for (std::size_t l = 0; !cost.information.empty() && l < free_; ++l) {
                cost.information[(k * free_) + l] += term.information * by[k] * by[l];
            }
        }
    }

    /// For the noise it is Fisher's. For others it is the observed curvature, or where that is not
    /// positive the sum of squared scores.
    [[nodiscard]] double parameter_information(const Means& means, std::size_t s, std::size_t first,
                                               const std::vector<double>& parameters,
                                               std::size_t j) const {
        const auto& [data, options] = series_[s];
        if (unknowns_[assigned_[s].parameters[j]].role == Role::noise) {
            return 2 * static_cast<double>(data.values.size() - data.missing()) /
                   (parameters[j] * parameters[j]);
        }
        const double shift = 1e-3 * (parameters[j] != 0 ? std::abs(parameters[j]) : 1);
        double curvature = 0;
        double squares = 0;
        for (const double side : {-1.0, 1.0}) {
            std::vector<double> moved = parameters;
            moved[j] += side * shift;
            const ErrorModel errors(likelihood_of(series_[s]), options, moved);
            std::vector<double> score(moved.size());
            for (std::size_t i = first; i < first + data.values.size(); ++i) {
                score[j] = 0;
                if (!std::isnan(data_[i].y)) {
                    static_cast<void>(errors.term(data_[i], means.values[i], score));
                }
                curvature += side * score[j] / (2 * shift);
                squares += is_finite(score[j]) ? score[j] * score[j] / 2 : 0;
            }
        }
        return curvature > 0 && is_finite(curvature) ? curvature : squares;
    }

    ObservationModel model_;
    std::vector<GivenSeries> series_;
    std::vector<FreeValue> unknowns_;
    std::vector<SeriesValues> assigned_;
    std::size_t free_;
    MeanModel means_;
    std::vector<Datum> data_;
    std::size_t used_ = 0;
};

} // namespace odelith::detail

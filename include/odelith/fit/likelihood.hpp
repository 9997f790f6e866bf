#pragma once

#include <odelith/fit/series_options.hpp>
#include <odelith/fit/stirling.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// Below this a mean is the solver's noise, and a count of 1 or more all but impossible.
inline constexpr double least_mean = 1e-12;

inline bool is_for_counts(Likelihood likelihood) {
    return likelihood == Likelihood::poisson || likelihood == Likelihood::negative_binomial ||
           likelihood == Likelihood::binomial;
}

struct Datum {
    double y = 0;
    double trials = 1;
    double constant = 0; ///< The part of its cost that depends on no estimate.

    Datum(Likelihood likelihood, double value, double tested) : y(value), trials(tested) {
        if (likelihood == Likelihood::binomial) {
            constant = factorial_remainder(y) + factorial_remainder(trials - y) -
                       factorial_remainder(trials);
        } else if (is_for_counts(likelihood)) {
            constant = factorial_remainder(y);
        }
    }
};

/// The negative logarithm of one observation's likelihood, and its derivatives.
struct LikelihoodTerm {
    double cost = 0;
    double by_mean = 0;
    double information = 0; ///< Fisher's, on the mean.
    double excess = 0;      ///< For counts, half the deviance.

    /// That of the squared deviance residual. Far from the data it guides a search better than
    /// Fisher's, and near them the two agree.
    [[nodiscard]] double search_curvature() const {
        return excess > 1e-10 ? by_mean * by_mean / (2 * excess) : information;
    }
};

/// The distribution of a series' observations about their means, at given values of its own
/// parameters: none, the dispersion, the noise, or a user's.
class ErrorModel {
  public:
    /// Least squares with no noise counts with a variance of 1 / weight, and no constant.
    ErrorModel(Likelihood likelihood, const SeriesOptions& options,
               const std::vector<double>& parameters)
        : likelihood_(likelihood), options_(&options), parameters_(&parameters),
          dispersion_error_(likelihood == Likelihood::negative_binomial ? parameters[0] : 10) {}

    /// Adds the derivatives by the parameters to `by_parameter`.
    LikelihoodTerm term(const Datum& datum, double mean, std::vector<double>& by_parameter) const {
        if (likelihood_ == Likelihood::own) {
            return own_term(datum.y, mean, by_parameter);
        }
        if (!is_for_counts(likelihood_)) {
            return normal_term(datum.y, mean, by_parameter);
        }
        const double kept = likelihood_ == Likelihood::binomial
                                ? std::clamp(mean, least_mean, 1 - least_mean)
                                : std::max(mean, least_mean);
        LikelihoodTerm found =
            likelihood_ == Likelihood::binomial ? binomial_term(datum, kept)
            : likelihood_ == Likelihood::poisson
                ? LikelihoodTerm{deviance(datum.y, kept), 1 - (datum.y / kept), 1 / kept}
                : dispersed_term(datum.y, kept, by_parameter[0]);
        found.excess = likelihood_ == Likelihood::negative_binomial ? found.excess : found.cost;
        found.cost += datum.constant;
        return kept == mean ? found : LikelihoodTerm{found.cost};
    }

    /// Of the observation itself, for Pearson's chi-square. NaN if it is not known.
    [[nodiscard]] double variance(double mean, double trials) const {
        const double kept = std::max(mean, least_mean);
        switch (likelihood_) {
        case Likelihood::poisson:
            return kept;
        case Likelihood::negative_binomial:
            return kept + (kept * kept / (*parameters_)[0]);
        case Likelihood::binomial:
            return trials * kept * std::max(1 - kept, least_mean);
        case Likelihood::own:
            return std::nan("");
        default:
            return (parameters_->empty() ? 1 : (*parameters_)[0] * (*parameters_)[0]) /
                   options_->weight;
        }
    }

  private:
    /// ln(a / b), where a - b is `gap`.
    static double log_ratio(double a, double b, double gap) {
        return a > b / 2 ? std::log1p(gap / b) : std::log(a / b);
    }

    /// Half of Poisson's deviance.
    static double deviance(double y, double mean) {
        return mean - y - (y == 0 ? 0 : y * log_ratio(mean, y, mean - y));
    }

    static LikelihoodTerm binomial_term(const Datum& datum, double share) {
        const double n = datum.trials;
        const double spread = share * (1 - share);
        return {deviance(datum.y, n * share) + deviance(n - datum.y, n * (1 - share)),
                ((n * share) - datum.y) / spread, n / spread};
    }

    LikelihoodTerm dispersed_term(double y, double mean, double& by_size) const {
        const double size = (*parameters_)[0];
        const double push = log_ratio(mean + size, y + size, mean - y);
        const double excess = ((y + size) * push) - (y > 0 ? y * log_ratio(mean, y, mean - y) : 0);
        double cost = excess;
        by_size += push + ((y - mean) / (mean + size));
        if (y > 0) {
            const StirlingError error(y + size);
            cost += (0.5 * std::log1p(y / size)) + dispersion_error_.value - error.value;
            by_size += dispersion_error_.slope - error.slope - (0.5 * y / (size * (y + size)));
        }
        const double information = 1 / (mean + (mean * mean / size));
        return {cost, (mean - y) * information, information, excess};
    }

    LikelihoodTerm normal_term(double y, double mean, std::vector<double>& by_parameter) const {
        const double information = 1 / variance(mean, 1);
        const double square = (mean - y) * (mean - y) * information;
        if (parameters_->empty()) {
            return {square / 2, (mean - y) * information, information};
        }
        by_parameter[0] += (1 - square) / (*parameters_)[0];
        return {(square / 2) + half_log_two_pi - (0.5 * std::log(information)),
                (mean - y) * information, information};
    }

    /// The first two derivatives of `cost` at `at`, on one side if it is not finite on the other.
    template <class Cost>
    static LikelihoodTerm differenced(const Cost& cost, double at, double centre, double size) {
        const double h = 1e-5 * (at != 0 ? std::abs(at) : size);
        const double up = cost(at + h);
        const double down = cost(at - h);
        const double slope = !std::isfinite(down) ? (up - centre) / h
                             : !std::isfinite(up) ? (centre - down) / h
                                                  : (up - down) / (2 * h);
        const double bend = up + down - (2 * centre);
        // Where it is straight or bends down, the squared score stands in for the information.
        const bool bent = std::isfinite(bend) && bend > 1e-14 * (std::abs(centre) + 1);
        return {centre, slope, bent ? bend / (h * h) : slope * slope};
    }

    LikelihoodTerm own_term(double y, double mean, std::vector<double>& by_parameter) const {
        const OwnLikelihood::Function& log_density = options_->own.log_density;
        const double centre = -log_density(y, mean, *parameters_);
        std::vector<double> moved = *parameters_;
        for (std::size_t k = 0; k < moved.size(); ++k) {
            const auto cost = [&](double value) {
                moved[k] = value;
                return -log_density(y, mean, moved);
            };
            by_parameter[k] += differenced(cost, (*parameters_)[k], centre, 1).by_mean;
            moved[k] = (*parameters_)[k];
        }
        return differenced([&](double value) { return -log_density(y, value, *parameters_); }, mean,
                           centre, y != 0 ? std::abs(y) : 1e-3);
    }

    Likelihood likelihood_;
    const SeriesOptions* options_;
    const std::vector<double>* parameters_;
    StirlingError dispersion_error_;
};

} // namespace odelith::detail

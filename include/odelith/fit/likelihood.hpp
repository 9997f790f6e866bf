#pragma once

#include <odelith/fit/report.hpp>

#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <cmath>

namespace odelith::detail {

/// One observation `y` under a likelihood. Its negative logarithm is `at_best()`, which it would be
/// if the mean were `y`, plus `excess()`. Least squares counts with a variance of 1.
struct LikelihoodTerm {
    /// Below this a mean is the solver's noise, and a count of 1 or more all but impossible.
    static constexpr double least_mean = 1e-12;

    Likelihood likelihood;
    double y;
    double mean;
    double size; ///< The negative binomial's dispersion.

    [[nodiscard]] double variance() const {
        if (likelihood == Likelihood::least_squares) {
            return 1;
        }
        return likelihood == Likelihood::poisson ? mean : mean + (mean * mean / size);
    }

    [[nodiscard]] double by_mean() const { return (mean - y) / variance(); }

    [[nodiscard]] double excess() const {
        if (likelihood == Likelihood::least_squares) {
            return (mean - y) * (mean - y) / 2;
        }
        const double pull = y == 0 ? 0 : y * log_ratio(mean, y, mean - y);
        const double push = likelihood == Likelihood::poisson
                                ? mean - y
                                : (y + size) * log_ratio(mean + size, y + size, mean - y);
        return std::max(push - pull, 0.0);
    }

    [[nodiscard]] double at_best() const {
        if (likelihood == Likelihood::least_squares || y == 0) {
            return 0;
        }
        if (likelihood == Likelihood::poisson) {
            return log_gamma(y + 1) + y - (y * std::log(y));
        }
        return log_gamma(y + 1) + log_gamma(size) - log_gamma(y + size) +
               (size * std::log1p(y / size)) + (y * std::log1p(size / y));
    }

    [[nodiscard]] double excess_by_size() const {
        return log_ratio(mean + size, y + size, mean - y) + ((y - mean) / (mean + size));
    }

    [[nodiscard]] double at_best_by_size() const {
        return boost::math::digamma(size, quiet) - boost::math::digamma(y + size, quiet) +
               std::log1p(y / size);
    }

    [[nodiscard]] double by_size() const { return excess_by_size() + at_best_by_size(); }

  private:
    static constexpr boost::math::policies::policy<
        boost::math::policies::pole_error<boost::math::policies::ignore_error>,
        boost::math::policies::domain_error<boost::math::policies::ignore_error>,
        boost::math::policies::overflow_error<boost::math::policies::ignore_error>>
        quiet{};

    /// `std::lgamma` writes a global variable, on which fits in several threads would race.
    static double log_gamma(double x) { return boost::math::lgamma(x, quiet); }

    static double log_ratio(double a, double b, double gap) {
        return a > b / 2 ? std::log1p(gap / b) : std::log(a / b);
    }
};

} // namespace odelith::detail

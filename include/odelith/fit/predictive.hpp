#pragma once

#include <odelith/fit/likelihood.hpp>
#include <odelith/fit/quantiles.hpp>
#include <odelith/fit/unknowns.hpp>

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The distribution of a new observation, when its mean is itself uncertain: a weighted mixture.
template <class = void>
class Predictive {
  public:
    Predictive(const GivenSeries& series, double trials) : series_(&series), trials_(trials) {}

    /// It keeps a reference to the likelihood's `parameters`.
    void add(double weight, double mean, const std::vector<double>& parameters) {
        parts_.push_back({weight, mean, &parameters});
        total_ += weight;
        centre_ += (mean - centre_) * weight / total_;
    }

    /// The least value that is not exceeded with this chance. For the binomial it is a share.
    [[nodiscard]] double quantile(double chance) const {
        const Likelihood likelihood = likelihood_of(*series_);
        const bool binomial = likelihood == Likelihood::binomial;
        if ((binomial && !(trials_ > 0)) ||
            (likelihood == Likelihood::own && !series_->options.own.cumulative)) {
            return std::nan("");
        }
        const bool whole = is_for_counts(likelihood);
        const double start = binomial ? trials_ * centre_ : std::min(centre_, 1e15);
        auto [low, high] = bracket(chance, whole ? std::floor(start) : start,
                                   whole ? std::ceil(std::sqrt(std::max(start, 1.0)))
                                         : std::max(std::abs(start) / 4, 1e-12));
        for (int halvings = 0; halvings < 60 && high - low > (whole ? 1 : 1e-7 * std::abs(high));
             ++halvings) {
            const double middle = whole ? std::floor((low + high) / 2) : (low + high) / 2;
            (at_most(middle) >= chance ? high : low) = middle;
        }
        return binomial ? high / trials_ : high;
    }

  private:
    struct Part {
        double weight;
        double mean;
        const std::vector<double>* parameters;
    };

    /// Two values with the quantile between them, by strides that double.
    [[nodiscard]] std::pair<double, double> bracket(double chance, double start,
                                                    double stride) const {
        const bool down = at_most(start) >= chance;
        double next = start;
        for (int doublings = 0; doublings < 200; ++doublings) {
            start = next;
            next += std::ldexp(down ? -stride : stride, doublings);
            if ((at_most(next) >= chance) != down) {
                break;
            }
        }
        return {std::min(start, next), std::max(start, next)};
    }

    [[nodiscard]] double at_most(double y) const {
        double sum = 0;
        for (const Part& part : parts_) {
            sum += part.weight * at_most(y, part.mean, *part.parameters);
        }
        return sum / total_;
    }

    [[nodiscard]] double at_most(double y, double mean,
                                 const std::vector<double>& parameters) const {
        const Likelihood likelihood = likelihood_of(*series_);
        if (is_for_counts(likelihood) && (y < 0 || y > 1e17)) {
            return y < 0 ? 0 : 1;
        }
        const double kept = std::clamp(mean, least_mean, 1e15);
        switch (likelihood) {
        case Likelihood::poisson:
            return poisson_at_most(y, kept);
        case Likelihood::negative_binomial:
            return boost::math::ibetac(y + 1, parameters[0], kept / (parameters[0] + kept),
                                       QuietPolicy());
        case Likelihood::binomial:
            return y >= trials_ ? 1
                                : boost::math::ibetac(y + 1, trials_ - y, std::min(kept, 1.0),
                                                      QuietPolicy());
        case Likelihood::own:
            return series_->options.own.cumulative(y, mean, parameters);
        default:
            return std::erfc((mean - y) * std::sqrt(series_->options.weight / 2) / parameters[0]) /
                   2;
        }
    }

    /// The exact form is slow for a huge mean, where Wilson and Hilferty's is as good.
    static double poisson_at_most(double y, double mean) {
        if (y < 1e6 && mean < 1e6) {
            return boost::math::gamma_q(y + 1, mean, QuietPolicy());
        }
        const double variance = 1 / (9 * (y + 1));
        return std::erfc((std::cbrt(mean / (y + 1)) - 1 + variance) / std::sqrt(2 * variance)) / 2;
    }

    const GivenSeries* series_;
    double trials_;
    std::vector<Part> parts_;
    double total_ = 0;
    double centre_ = 0;
};

} // namespace odelith::detail

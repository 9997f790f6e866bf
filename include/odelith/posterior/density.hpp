#pragma once

#include <odelith/fit/joint_likelihood.hpp>
#include <odelith/posterior/report.hpp>
#include <odelith/posterior/transform.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Priors times likelihood, in coordinates that have no bounds.
class PosteriorDensity {
  public:
    /// `series` are checked.
    PosteriorDensity(const ObservationModel& model, const std::vector<GivenSeries>& series,
                     std::vector<NamedPrior> priors)
        : priors_(std::move(priors)),
          likelihood_(model, series, unknowns_of(model, series, priors_), priors_.size(), true) {
        if (likelihood_.used() == 0) {
            raise(ErrorCode::invalid_input, "there are no observations");
        }
    }

    [[nodiscard]] const JointLikelihood& likelihood() const { return likelihood_; }
    [[nodiscard]] std::size_t size() const { return priors_.size(); }
    [[nodiscard]] const Prior& prior(std::size_t k) const { return priors_[k].prior; }

    [[nodiscard]] std::vector<double> values(const std::vector<double>& point) const {
        std::vector<double> all(size());
        for (std::size_t k = 0; k < size(); ++k) {
            all[k] = constrain(prior(k), point[k]).value;
        }
        return all;
    }

    /// The negative log density, with its derivatives by the coordinates.
    [[nodiscard]] Cost at(const std::vector<double>& point, Derivatives wanted,
                          const Precision& precision) const {
        std::vector<Unconstrained> parts(size());
        std::vector<double> all(size());
        for (std::size_t k = 0; k < size(); ++k) {
            parts[k] = constrain(prior(k), point[k]);
            all[k] = parts[k].value;
        }
        Cost cost = likelihood_.at(all, wanted, precision);
        for (std::size_t k = 0; k < size(); ++k) {
            cost.value -= parts[k].log_density;
            if (wanted != Derivatives::none) {
                cost.gradient[k] = (cost.gradient[k] * parts[k].by_u) - parts[k].gradient;
            }
            for (std::size_t l = 0; wanted >= Derivatives::information && l < size(); ++l) {
                cost.information[(k * size()) + l] *= parts[k].by_u * parts[l].by_u;
            }
            if (wanted >= Derivatives::information) {
                const double bend =
                    (parts[k].gradient - constrain(prior(k), point[k] + 1e-4).gradient) / 1e-4;
                cost.information[k * (size() + 1)] +=
                    std::max(bend, 0.1); // a heavy tail bends the other way
            }
        }
        cost.value = std::isnan(cost.value) ? HUGE_VAL : cost.value;
        return cost;
    }

  private:
    static std::vector<FreeValue> unknowns_of(const ObservationModel& model,
                                              const std::vector<GivenSeries>& series,
                                              const std::vector<NamedPrior>& priors) {
        if (priors.empty()) {
            raise(ErrorCode::invalid_input, "a posterior needs at least one value with a prior");
        }
        std::vector<FreeValue> unknowns = find_unknowns(model, series, names_in(priors));
        for (std::size_t k = 0; k < priors.size(); ++k) {
            check_bounds(unknowns[k], priors[k].prior.low(), priors[k].prior.high(), true);
        }
        if (const auto lacking = first_lacking(unknowns, series, true)) {
            raise(ErrorCode::invalid_input, "the likelihood needs a prior for {}{}", lacking->name,
                  lacking->role == Role::dispersion ? ", or for its inverse, overdispersion"
                  : lacking->role == Role::noise
                      ? ", the deviation of the normal errors; or choose a likelihood for counts"
                      : "");
        }
        return unknowns;
    }

    std::vector<NamedPrior> priors_;
    JointLikelihood likelihood_;
};

} // namespace odelith::detail

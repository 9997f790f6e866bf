#pragma once

#include <odelith/fit/search.hpp>
#include <odelith/posterior/density.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

// Chains that start anywhere in the prior often stay on a low peak of an epidemic's likelihood. So
// they start at the peaks that matter, and at different ones if there are several.
namespace odelith::detail {

struct Mode {
    std::vector<double> point;
    std::vector<double> covariance; ///< Of the normal distribution that matches it there.
};

/// The part of the coordinates that holds nearly all of the prior, as a unit cube.
class PriorBox {
  public:
    explicit PriorBox(const PosteriorDensity& density)
        : density_(&density), low_(index(density.size())), width_(low_.size()) {
        for (Eigen::Index k = 0; k < low_.size(); ++k) {
            const auto [low, high] = usual_range(density.prior(static_cast<std::size_t>(k)));
            low_(k) = low - (0.25 * (high - low));
            width_(k) = 1.5 * (high - low);
        }
    }

    [[nodiscard]] std::vector<double> point(const Eigen::VectorXd& shares) const {
        const Eigen::VectorXd inside = low_ + width_.cwiseProduct(shares);
        return {inside.data(), inside.data() + inside.size()};
    }

    /// The problem's own values, and the middle for those of the likelihood.
    [[nodiscard]] Eigen::VectorXd first_guess() const {
        Eigen::VectorXd shares = Eigen::VectorXd::Constant(low_.size(), 0.5);
        for (int halvings = 2; halvings < 30; ++halvings) {
            const std::vector<double> values = density_->values(point(shares));
            for (std::size_t k = 0; k < values.size(); ++k) {
                const FreeValue& unknown = density_->likelihood().unknowns()[k];
                shares(index(k)) += unknown.role != Role::setting
                                        ? 0
                                        : std::ldexp(values[k] < unknown.guess ? 1 : -1, -halvings);
            }
        }
        return shares;
    }

    Evaluation operator()(const Eigen::VectorXd& shares, const EvaluationRequest& request) const {
        const Cost cost = density_->at(point(shares), request.derivatives(), request.precision());
        return in_shares(cost, shares, width_);
    }

    [[nodiscard]] Mode mode(const Evaluation& end) const {
        const Eigen::MatrixXd covariance =
            width_.asDiagonal() *
            Covariance(end.information, Eigen::VectorXd::Ones(low_.size())).inverse *
            width_.asDiagonal();
        return {point(end.shares), {covariance.data(), covariance.data() + covariance.size()}};
    }

  private:
    const PosteriorDensity* density_;
    Eigen::VectorXd low_;
    Eigen::VectorXd width_;
};

/// The distinct peaks that are at least a thousandth as high as the best, which is first.
inline std::vector<Mode> find_modes(const PosteriorDensity& density, std::uint64_t seed,
                                    const std::function<void()>& tick) {
    const PriorBox box(density);
    const Objective objective = [&](const Eigen::VectorXd& shares,
                                    const EvaluationRequest& request) {
        tick();
        return box(shares, request);
    };
    const std::vector<Evaluation> ends =
        search_from_starts(objective, {box.first_guess(), std::vector<bool>(density.size(), true),
                                       8, seed, 100, [] {}});
    if (ends[0].failure) {
        raise(in_context(
            ends[0].failure.error(),
            "no values were found for which the model can be solved and differentiated: "));
    }
    std::vector<Mode> modes;
    for (auto end = ends.begin(); end != ends.end() && end->cost < ends[0].cost + 7; ++end) {
        const auto same_peak = [&](const Evaluation& other) {
            const Eigen::VectorXd gap = other.shares - end->shares;
            return gap.dot(other.information.lazyProduct(gap)) < 4;
        };
        if (std::none_of(ends.begin(), end, same_peak)) {
            modes.push_back(box.mode(*end));
        }
    }
    return modes;
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/math.hpp>
#include <odelith/methods/fractional/kernel.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// Writes Caputo kernels as sum_q weight[q] exp(-rate[q] t), to a relative
/// `accuracy` for t in [shortest, longest].
///
/// The kernel is sin(pi a) / pi times the integral of s^-a exp(-s t) over all rates s. With
/// s = exp(u - exp(-u)) / longest the integrand dies double-exponentially at both ends, and the
/// trapezoid rule in u converges geometrically. The rates do not depend on the order.
template <Real T>
class ExponentialSum {
  public:
    ExponentialSum(const T& shortest, const T& longest, const T& accuracy) : longest_(longest) {
        const T digits = -odelith::log(accuracy);
        const T spacing = pi() * pi() / (digits + 4);
        rates_.push_back(0);
        widths_.push_back(0);
        for (int q = 0; rates_.back() * shortest * odelith::exp(spacing) < digits + 2; ++q) {
            const T u = (static_cast<T>(q) * spacing) - odelith::log(digits);
            const T bend = odelith::exp(-u);
            rates_.push_back(odelith::exp(u - bend) / longest);
            widths_.push_back(spacing * (1 + bend));
        }
    }

    [[nodiscard]] const std::vector<T>& rates() const { return rates_; }

    /// For an order above 1, each exponential is also to be multiplied by t: that kernel is t /
    /// (order - 1) times the one of an order less.
    [[nodiscard]] std::vector<T> weights(const T& order) const {
        if (order > 1) {
            std::vector<T> lower = weights(order - 1);
            for (T& weight : lower) {
                weight /= order - 1;
            }
            return lower;
        }
        const T factor = odelith::sin(pi() * odelith::min(order, 1 - order)) / pi();

        // Rates too slow to decay within `longest` act as one constant, which takes up the rest.
        std::vector<T> weights(rates_.size(), Kernel<T>(order)(longest_));
        for (std::size_t q = 1; q < rates_.size(); ++q) {
            weights[q] = factor * widths_[q] * odelith::pow(rates_[q], 1 - order);
            weights[0] -= weights[q] * odelith::exp(-rates_[q] * longest_);
        }
        return weights;
    }

  private:
    static T pi() {
        using std::acos;
        return acos(T(-1));
    }

    T longest_;
    std::vector<T> rates_;
    std::vector<T> widths_;
};

} // namespace odelith::detail

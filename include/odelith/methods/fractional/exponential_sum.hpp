#pragma once

#include <odelith/core/math.hpp>
#include <odelith/methods/fractional/kernel.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// Writes Caputo kernels of orders in (0, 1] as sum_q weight[q] exp(-rate[q] t), to a relative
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

    [[nodiscard]] std::vector<T> weights(const Kernel<T>& kernel) const {
        const T& order = kernel.order();
        const T factor = odelith::sin(pi() * odelith::min(order, 1 - order)) / pi();
        std::vector<T> weights(rates_.size());
        // Rates too slow to decay within `longest` act as one constant, which takes up the rest.
        weights[0] = kernel(longest_);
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

/// The integrals over u in [0, 1] of exp(-z (1 - u)) and of u exp(-z (1 - u)).
template <Real T>
LevelAndRamp<T> exponential_weights(const T& z) {
    if (z > 1) {
        const T level = -exp_minus_one(T(-z)) / z;
        return {.level = level, .ramp = (1 - level) / z};
    }
    T ramp = 0;
    T term = T(1) / 2;
    for (int n = 3; magnitude(term) > epsilon<T>() / 8; ++n) {
        ramp += term;
        term *= -z / static_cast<T>(n);
    }
    return {.level = 1 - (z * ramp), .ramp = ramp};
}

} // namespace odelith::detail

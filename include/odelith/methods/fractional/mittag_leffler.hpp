#pragma once

#include <odelith/core/error.hpp>

#include <boost/math/quadrature/gauss.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace odelith {
namespace detail {

/// E[a, b](x) in `long double`, whose spare digits absorb what cancels. Throughout, `reach` is
/// |x|^(1/a), the size of the poles of the function's Laplace transform.
class MittagLeffler {
    using R = long double;

  public:
    MittagLeffler(double a, double x)
        : a_(static_cast<R>(a)), x_(static_cast<R>(x)), log_reach_(std::log(std::abs(x_)) / a_),
          reach_(std::exp(log_reach_)) {}

    R operator()(R b) const {
        if (x_ > 0 && reach_ > 50 + (3 * std::abs(b))) {
            return std::isinf(reach_) ? reach_ : std::exp(reach_ + ((1 - b) * log_reach_)) / a_;
        }
        if (x_ > 0 || reach_ <= std::max<R>(3, b)) {
            return series(b);
        }
        if (a_ == 1) {
            return of_order_one(b);
        }
        // The integral converges for b up to 1, and E[a, b + a] = (E[a, b] - 1 / Gamma(b)) / x.
        const auto lifts = static_cast<int>(std::max<R>(std::ceil((b - 1) / a_), 0));
        R value = along_the_cut(b - (lifts * a_)) + from_poles(b - (lifts * a_));
        for (int k = lifts; k > 0; --k) {
            value = (value - inverse_gamma(b - (k * a_))) / x_;
        }
        return value;
    }

  private:
    static constexpr R pi = std::numbers::pi_v<R>;

    /// Exactly 0 at whole numbers.
    static R sin_pi(R x) {
        const R whole = std::round(x);
        return (std::fmod(whole, 2) == 0 ? 1 : -1) * std::sin(pi * (x - whole));
    }

    static R inverse_gamma(R x) {
        return x > 0 ? 1 / std::tgamma(x) : sin_pi(x) * std::tgamma(1 - x) / pi;
    }

    [[nodiscard]] R series(R b) const {
        R sum = 0;
        R power = 1;
        for (int k = 0;; ++k, power *= x_) {
            const R argument = (a_ * k) + b;
            const R term = power * inverse_gamma(argument);
            sum += term;
            if (argument > std::max<R>(reach_, 2) && std::abs(term) <= 1e-22L * std::abs(sum)) {
                return sum;
            }
        }
    }

    /// The pole then lies on the cut. Kummer's transformation gives a series of one sign.
    [[nodiscard]] R of_order_one(R b) const {
        if (b <= 1 && b == std::round(b)) {
            return std::pow(x_, 1 - b) * std::exp(x_);
        }
        R sum = 0;
        if (reach_ > 2000) {
            for (int k = 40; k > 0; --k) {
                sum = (sum - inverse_gamma(b - k)) / x_;
            }
            return sum;
        }
        R weight = std::exp(x_);
        for (int k = 0; k < 100 + static_cast<int>(2 * reach_); ++k, weight *= -x_ / k) {
            sum += weight / (b - 1 + k);
        }
        return sum * inverse_gamma(b - 1);
    }

    [[nodiscard]] R from_poles(R b) const {
        const R size =
            a_ > 1 ? std::exp((reach_ * sin_pi(0.5L - (1 / a_))) + ((1 - b) * log_reach_)) : 0;
        return size == 0
                   ? 0
                   : 2 / a_ * size * std::cos((reach_ * sin_pi(1 / a_)) + ((1 - b) * pi / a_));
    }

    /// The inverse Laplace transform around the negative axis, for x below 0, over the logarithm of
    /// the rate. Near order 1 the integrand has a narrow peak at `reach`, on which the panels close
    /// in.
    [[nodiscard]] R along_the_cut(R b) const {
        const R growth = 1 + a_ - b;
        const R top = std::log(120 + (4 * growth));
        const R origin = log_reach_ < top + 1 ? log_reach_ : 0;
        const R peak = log_reach_ - origin;
        const R half_cos = sin_pi((1 - a_) / 2);
        const R sin_b = sin_pi(b);
        const R far = sin_pi(b - a_);
        const R near = 2 * sin_pi(b - (a_ / 2)) * half_cos;
        const auto integrand = [&](R s) {
            const R exponent = a_ * (s - peak);
            const R ratio = std::exp(exponent);
            const R excess = std::expm1(exponent);
            const R above =
                std::abs(exponent) < 0.5L ? (excess * sin_b) + near : (ratio * sin_b) + far;
            return std::exp(((1 - b) * (origin + s)) - std::exp(origin + s)) * ratio * above /
                   ((excess * excess) + (4 * ratio * half_cos * half_cos));
        };
        R sum = 0;
        for (R s = top - origin; growth * (origin + s) > -50;) {
            const R smooth = std::min(std::max(0.4L, -(origin + s) / 2), 8 / growth);
            const R length =
                std::min(smooth, std::max(std::abs(s - peak) / 2, std::abs(1 - a_) / a_));
            sum += length / 2 * boost::math::quadrature::gauss<R, 20>::integrate([&](R u) {
                       return integrand(s - (length * (1 + u) / 2));
                   });
            s -= length;
        }
        return sum / pi;
    }

    R a_;
    R x_;
    R log_reach_;
    R reach_;
};

} // namespace detail

/// The sum of x^k / Gamma(order k + shift), to 1e-13 relative, or absolute near its zeros. With
/// order 1 and shift 1 it is exp(x), and E(order, 1, -t^order) solves D^order y = -y from 1.
inline double mittag_leffler(double order, double shift, double x) {
    if (!(order >= 1e-4 && order <= 2) || !(std::abs(shift) <= 100) || !std::isfinite(x)) {
        detail::raise(
            ErrorCode::invalid_input,
            "the Mittag-Leffler function was given the order {}, the shift {} and the argument "
            "{}, but these must lie in [1e-4, 2], lie in [-100, 100] and be finite",
            order, shift, x);
    }
    return static_cast<double>(detail::MittagLeffler(order, x)(static_cast<long double>(shift)));
}

inline double mittag_leffler(double order, double x) { return mittag_leffler(order, 1, x); }

} // namespace odelith

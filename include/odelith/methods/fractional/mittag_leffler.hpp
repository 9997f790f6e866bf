#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/platform/extended.hpp>

#include <boost/math/constants/constants.hpp>
#include <boost/math/quadrature/gauss.hpp>

#include <algorithm>
#include <cmath>

namespace odelith {
namespace detail::special {

// Unqualified, these also find the functions of a software float.
using std::abs;
using std::ceil;
using std::cos;
using std::exp;
using std::expm1;
using std::fmod;
using std::log;
using std::pow;
using std::round;
using std::sin;
using std::tgamma;

/// E[a, b](x) in a type whose spare digits absorb what cancels. Throughout, `reach` is
/// |x|^(1/a), the size of the poles of the function's Laplace transform.
class MittagLeffler {
    using R = Extended;

  public:
    MittagLeffler(double a, double x)
        : a_(static_cast<R>(a)), x_(static_cast<R>(x)), log_reach_(log(abs(x_)) / a_),
          reach_(exp(log_reach_)) {}

    R operator()(R b) const {
        if (x_ > 0 && reach_ > 50 + (3 * abs(b))) {
            return !is_finite(reach_) ? reach_ : exp(reach_ + ((1 - b) * log_reach_)) / a_;
        }
        if (x_ > 0 || reach_ <= std::max<R>(3, b)) {
            return series(b);
        }
        if (a_ == 1) {
            return of_order_one(b);
        }
        // The integral converges for b up to 1, and E[a, b + a] = (E[a, b] - 1 / Gamma(b)) / x.
        const auto lifts = static_cast<int>(std::max<R>(ceil((b - 1) / a_), 0));
        R value = along_the_cut(b - (lifts * a_)) + from_poles(b - (lifts * a_));
        for (int k = lifts; k > 0; --k) {
            value = (value - inverse_gamma(b - (k * a_))) / x_;
        }
        return value;
    }

  private:
    static R pi() { return boost::math::constants::pi<R>(); }

    /// Exactly 0 at whole numbers.
    static R sin_pi(R x) {
        const R whole = round(x);
        return (fmod(whole, 2) == 0 ? 1 : -1) * sin(pi() * (x - whole));
    }

    static R inverse_gamma(R x) { return x > 0 ? 1 / tgamma(x) : sin_pi(x) * tgamma(1 - x) / pi(); }

    [[nodiscard]] R series(R b) const {
        R sum = 0;
        R power = 1;
        for (int k = 0;; ++k, power *= x_) {
            const R argument = (a_ * k) + b;
            const R term = power * inverse_gamma(argument);
            sum += term;
            if (argument > std::max<R>(reach_, 2) && abs(term) <= 1e-22L * abs(sum)) {
                return sum;
            }
        }
    }

    /// The pole then lies on the cut. Kummer's transformation gives a series of one sign.
    [[nodiscard]] R of_order_one(R b) const {
        if (b <= 1 && b == round(b)) {
            return pow(x_, 1 - b) * exp(x_);
        }
        R sum = 0;
        if (reach_ > 2000) {
            for (int k = 40; k > 0; --k) {
                sum = (sum - inverse_gamma(b - k)) / x_;
            }
            return sum;
        }
        R weight = exp(x_);
        for (int k = 0; k < 100 + static_cast<int>(2 * reach_); ++k, weight *= -x_ / k) {
            sum += weight / (b - 1 + k);
        }
        return sum * inverse_gamma(b - 1);
    }

    [[nodiscard]] R from_poles(R b) const {
        const R size =
            a_ > 1 ? exp((reach_ * sin_pi(0.5L - (1 / a_))) + ((1 - b) * log_reach_)) : 0;
        return size == 0 ? 0
                         : 2 / a_ * size * cos((reach_ * sin_pi(1 / a_)) + ((1 - b) * pi() / a_));
    }

    /// The inverse Laplace transform around the negative axis, for x below 0, over the logarithm of
    /// the rate. Near order 1 the integrand has a narrow peak at `reach`, on which the panels close
    /// in.
    [[nodiscard]] R along_the_cut(R b) const {
        const R growth = 1 + a_ - b;
        const R top = log(120 + (4 * growth));
        const R origin = log_reach_ < top + 1 ? log_reach_ : 0;
        const R peak = log_reach_ - origin;
        const R half_cos = sin_pi((1 - a_) / 2);
        const R sin_b = sin_pi(b);
        const R off_peak = sin_pi(b - a_);
        const R at_peak = 2 * sin_pi(b - (a_ / 2)) * half_cos;
        const auto integrand = [&](R s) {
            const R exponent = a_ * (s - peak);
            const R ratio = exp(exponent);
            const R excess = expm1(exponent);
            const R above =
                abs(exponent) < 0.5L ? (excess * sin_b) + at_peak : (ratio * sin_b) + off_peak;
            return exp(((1 - b) * (origin + s)) - exp(origin + s)) * ratio * above /
                   ((excess * excess) + (4 * ratio * half_cos * half_cos));
        };
        R sum = 0;
        for (R s = top - origin; growth * (origin + s) > -50;) {
            const R smooth = std::min(std::max<R>(0.4L, -(origin + s) / 2), 8 / growth);
            const R length = std::min(smooth, std::max(abs(s - peak) / 2, abs(1 - a_) / a_));
            sum += length / 2 * boost::math::quadrature::gauss<R, 20>::integrate([&](R u) {
                       return integrand(s - (length * (1 + u) / 2));
                   });
            s -= length;
        }
        return sum / pi();
    }

    R a_;
    R x_;
    R log_reach_;
    R reach_;
};

} // namespace detail::special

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
    return static_cast<double>(
        detail::special::MittagLeffler(order, x)(static_cast<detail::Extended>(shift)));
}

inline double mittag_leffler(double order, double x) { return mittag_leffler(order, 1, x); }

} // namespace odelith

#pragma once

#include <odelith/posterior/prior.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// A prior as seen from a coordinate u that has no bounds. The value rises with u.
struct Unconstrained {
    double value;
    double by_u;
    double log_density; ///< With the logarithm of `by_u`, so that it is the density of u.
    double gradient;
};

/// The logistic function of u and of -u. Neither is found by subtracting the other from 1.
struct LogisticShares {
    double log_share, log_rest, share, rest;

    explicit LogisticShares(double u)
        : log_share(std::min(u, 0.0) - std::log1p(std::exp(-std::abs(u)))),
          log_rest(std::min(-u, 0.0) - std::log1p(std::exp(-std::abs(u)))),
          share(std::exp(log_share)), rest(std::exp(log_rest)) {}

    [[nodiscard]] double between(double low, double high) const {
        return share < rest ? low + ((high - low) * share) : high - ((high - low) * rest);
    }
};

inline Unconstrained with_jacobian(const Prior& prior, const PriorArgument& at, double log_jacobian,
                                   double jacobian_rate) {
    if (std::isinf(at.x)) {
        return {at.x, at.x_rate, -no_bound, -at.x};
    }
    const auto [value, rate] = PriorAccess::shape(prior).log_density(at);
    return {at.x, at.x_rate, value + log_jacobian, rate + jacobian_rate};
}

inline Unconstrained constrain_by_scale(const Prior& prior, double u) {
    const PriorShape& shape = PriorAccess::shape(prior);
    const double x = shape.centre + (shape.scale * u);
    const bool outside = x < prior.low() || x > prior.high();
    return with_jacobian(prior, PriorArgument::at(x, shape.scale),
                         outside ? -no_bound : std::log(shape.scale), 0);
}

inline Unconstrained constrain_by_log(const Prior& prior, double u) {
    const bool has_low = std::isfinite(prior.low());
    const double sign = has_low ? 1 : -1;
    const double gap = std::exp(sign * u);
    auto at = PriorArgument::at(has_low ? prior.low() + gap : prior.high() - gap, gap);
    if (prior.low() == 0) {
        at.log_x = u;
        at.log_x_rate = 1;
    }
    return with_jacobian(prior, at, sign * u, sign);
}

inline Unconstrained constrain_by_logit(const Prior& prior, double u) {
    const LogisticShares s(u);
    const double width = prior.high() - prior.low();
    const double log_width = std::log(width);
    auto at = PriorArgument::at(s.between(prior.low(), prior.high()), width * s.share * s.rest);
    if (prior.low() == 0) {
        at.log_x = log_width + s.log_share;
        at.log_x_rate = s.rest;
    }
    if (prior.high() == 1) {
        at.log_rest = log_width + s.log_rest;
        at.log_rest_rate = -s.share;
    }
    return with_jacobian(prior, at, log_width + s.log_share + s.log_rest, s.rest - s.share);
}

inline Unconstrained constrain_by_logit_of_log(const Prior& prior, double u) {
    const LogisticShares s(u);
    const double low = std::log(prior.low());
    const double high = std::log(prior.high());
    const double x = std::clamp(std::exp(s.between(low, high)), prior.low(), prior.high());
    return {x, x * s.share * s.rest * (high - low), std::log(high - low) + s.log_share + s.log_rest,
            s.rest - s.share};
}

inline Unconstrained constrain(const Prior& prior, double u) {
    using Family = PriorShape::Family;
    const PriorShape& shape = PriorAccess::shape(prior);
    if (shape.family == Family::log_uniform) {
        return constrain_by_logit_of_log(prior, u);
    }
    // A value that is measured from a very distant bound would lose its digits.
    const double room = std::min(shape.centre - prior.low(), prior.high() - shape.centre);
    if ((shape.family == Family::normal || shape.family == Family::student) &&
        room >= 1e9 * shape.scale) {
        return constrain_by_scale(prior, u);
    }
    return std::isfinite(prior.high() - prior.low()) ? constrain_by_logit(prior, u)
                                                     : constrain_by_log(prior, u);
}

/// Where the density of u peaks, by bisection of its gradient.
inline double prior_peak(const Prior& prior) {
    const auto rises = [&](double u) { return constrain(prior, u).gradient > 0; };
    double low = -1;
    double high = 1;
    for (int i = 0; i < 60 && !rises(low); ++i) {
        low *= 2;
    }
    for (int i = 0; i < 60 && rises(high); ++i) {
        high *= 2;
    }
    for (int i = 0; i < 120; ++i) {
        const double middle = (low + high) / 2;
        (rises(middle) ? low : high) = middle;
    }
    return low;
}

/// A distance from the peak within which the density of u changes little.
inline double prior_peak_width(const Prior& prior, double peak) {
    const auto height = [&](double u) { return constrain(prior, u).log_density; };
    double width = 1;
    for (int i = 0;
         i < 100 && std::min(height(peak - width), height(peak + width)) < height(peak) - 1; ++i) {
        width /= 2;
    }
    return width;
}

/// The interval of u that holds about the central 99% of the prior. The cells of the quadrature
/// widen geometrically from the peak, which resolves a narrow peak and heavy tails alike.
inline std::pair<double, double> usual_range(const Prior& prior) {
    constexpr std::size_t cells = 4000;
    const double peak = prior_peak(prior);
    const double width = prior_peak_width(prior, peak);
    const double top = constrain(prior, peak).log_density;
    const auto u_at = [&](double cell) {
        return peak + (width * std::sinh(0.025 * (cell - (cells / 2.0))));
    };
    std::vector<double> mass(cells + 1, 0.0);
    for (std::size_t i = 0; i < cells; ++i) {
        const auto cell = static_cast<double>(i);
        const double fall = constrain(prior, u_at(cell + 0.5)).log_density - top;
        const double height = std::isnan(fall) ? 0 : std::exp(std::min(fall, 100.0));
        mass[i + 1] = mass[i] + (height * (u_at(cell + 1) - u_at(cell)));
    }
    if (!(mass.back() > 0)) {
        raise(ErrorCode::invalid_input,
              "the prior between {} and {} is too narrow or too far in its tail to compute with",
              prior.low(), prior.high());
    }
    const auto quantile = [&](double share) {
        const double wanted = share * mass.back();
        const auto after = std::ranges::upper_bound(mass, wanted);
        return u_at(static_cast<double>(after - mass.begin()) -
                    ((*after - wanted) / (*after - *(after - 1))));
    };
    return {quantile(0.005), quantile(0.995)};
}

} // namespace odelith::detail

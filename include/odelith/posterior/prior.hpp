#pragma once

#include <odelith/core/error.hpp>
#include <odelith/posterior/prior_shape.hpp>

#include <algorithm>
#include <cmath>

namespace odelith {

namespace detail {
struct PriorAccess;
} // namespace detail

/// What is believed of a value before the data. The functions in `odelith::prior` make one.
class Prior {
  public:
    /// The same distribution, cut to the part of its support that lies there.
    [[nodiscard]] Prior between(double low, double high) const {
        const Prior cut(shape_, std::max(low, low_), std::min(high, high_));
        if (!(low < high && cut.low_ < cut.high_)) {
            detail::raise(ErrorCode::invalid_input,
                          "a prior on the values from {} to {} has nothing left between {} and {}",
                          low_, high_, low, high);
        }
        if (std::isfinite(cut.low_) && std::isfinite(cut.high_) &&
            std::isinf(cut.high_ - cut.low_)) {
            detail::raise(ErrorCode::invalid_input,
                          "the bounds {} and {} of a prior are too far apart", low, high);
        }
        return cut;
    }
    [[nodiscard]] Prior above(double low) const { return between(low, detail::no_bound); }
    [[nodiscard]] Prior below(double high) const { return between(-detail::no_bound, high); }

    [[nodiscard]] double low() const { return low_; }
    [[nodiscard]] double high() const { return high_; }

    /// Up to a constant, and minus infinity outside the bounds.
    [[nodiscard]] double log_density(double x) const {
        if (std::isnan(x)) {
            return x;
        }
        if (x < low_ || x > high_ || std::isinf(x)) {
            return -detail::no_bound;
        }
        return shape_.log_density(detail::PriorArgument::at(x, 1)).value;
    }

  private:
    friend detail::PriorAccess;

    Prior(const detail::PriorShape& shape, double low, double high)
        : shape_(shape), low_(low), high_(high) {}

    detail::PriorShape shape_;
    double low_;
    double high_;
};

namespace detail {

struct PriorAccess {
    static Prior make(const PriorShape& shape, double low = -no_bound, double high = no_bound) {
        return {shape, low, high};
    }
    static const PriorShape& shape(const Prior& prior) { return prior.shape_; }
};

inline void check_prior_finite(const char* what, double value) {
    if (!std::isfinite(value)) {
        raise(ErrorCode::invalid_input, "the {} prior must be finite, but is {}", what, value);
    }
}

inline void check_prior_positive(const char* what, double value) {
    if (!std::isfinite(value) || value <= 0) {
        raise(ErrorCode::invalid_input, "the {} prior must be positive and finite, but is {}", what,
              value);
    }
}

inline Prior flat_prior(PriorShape::Family family, double low, double high) {
    if (!(low < high && std::isfinite(high - low))) {
        raise(ErrorCode::invalid_input,
              "a uniform or log-uniform prior needs finite bounds with the lower first, not {} and "
              "{}",
              low, high);
    }
    return PriorAccess::make({family}, low, high);
}

} // namespace detail

namespace prior {

inline Prior uniform(double low, double high) {
    return detail::flat_prior(detail::PriorShape::Family::uniform, low, high);
}

inline Prior log_uniform(double low, double high) {
    detail::check_prior_positive("lower bound of a log-uniform", low);
    return detail::flat_prior(detail::PriorShape::Family::log_uniform, low, high);
}

inline Prior normal(double mean, double deviation) {
    detail::check_prior_finite("mean of a normal", mean);
    detail::check_prior_positive("deviation of a normal", deviation);
    return detail::PriorAccess::make({detail::PriorShape::Family::normal, mean, deviation});
}

inline Prior log_normal(double mean_of_log, double deviation_of_log) {
    detail::check_prior_finite("mean of the logarithm in a log-normal", mean_of_log);
    detail::check_prior_positive("deviation of the logarithm in a log-normal", deviation_of_log);
    return detail::PriorAccess::make(
        {detail::PriorShape::Family::log_normal, mean_of_log, deviation_of_log}, 0);
}

inline Prior gamma(double shape, double rate) {
    detail::check_prior_positive("shape of a gamma", shape);
    detail::check_prior_positive("rate of a gamma", rate);
    return detail::PriorAccess::make(
        {.family = detail::PriorShape::Family::gamma, .a = shape, .b = rate}, 0);
}

inline Prior exponential(double rate) {
    detail::check_prior_positive("rate of an exponential", rate);
    return prior::gamma(1, rate);
}

inline Prior beta(double a, double b) {
    detail::check_prior_positive("first shape of a beta", a);
    detail::check_prior_positive("second shape of a beta", b);
    return detail::PriorAccess::make({.family = detail::PriorShape::Family::beta, .a = a, .b = b},
                                     0, 1);
}

inline Prior student_t(double degrees, double centre, double scale) {
    detail::check_prior_positive("degrees of freedom of a Student t", degrees);
    detail::check_prior_finite("centre of a Student t", centre);
    detail::check_prior_positive("scale of a Student t", scale);
    return detail::PriorAccess::make({detail::PriorShape::Family::student, centre, scale, degrees});
}

inline Prior cauchy(double centre, double scale) {
    detail::check_prior_finite("centre of a Cauchy", centre);
    detail::check_prior_positive("scale of a Cauchy", scale);
    return student_t(1, centre, scale);
}

} // namespace prior
} // namespace odelith

#pragma once

#include <odelith/core/error.hpp>

#include <boost/math/policies/policy.hpp>
#include <boost/math/special_functions/erf.hpp>

#include <numbers>

namespace odelith::detail {

/// Boost.Math then returns NaN or infinity instead of throwing, and computes in double.
using QuietPolicy = boost::math::policies::policy<
    boost::math::policies::pole_error<boost::math::policies::ignore_error>,
    boost::math::policies::domain_error<boost::math::policies::ignore_error>,
    boost::math::policies::overflow_error<boost::math::policies::ignore_error>,
    boost::math::policies::evaluation_error<boost::math::policies::ignore_error>,
    boost::math::policies::rounding_error<boost::math::policies::ignore_error>,
    boost::math::policies::promote_double<false>>;

inline void check_level(double level) {
    if (!(level > 0 && level < 1)) {
        raise(ErrorCode::invalid_input,
              "the level is {}, but it must lie between 0 and 1, such as 0.95", level);
    }
}

/// So many deviations to either side hold that share of a normal distribution.
template <class = void>
double normal_reach(double level) {
    return std::numbers::sqrt2 * boost::math::erf_inv(level, QuietPolicy());
}

} // namespace odelith::detail

#pragma once

#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/profile_report.hpp>
#include <odelith/fit/report.hpp>

#include <functional>
#include <string>
#include <vector>

namespace odelith {

namespace detail {

/// Of the estimate of that name, unless there is a `derived`. `tick` is called now and then.
template <class = void>
Profile profile_of(const FitReport& fit, const std::string& name, const Derived& derived,
                   double level, const std::function<void()>& tick);

} // namespace detail

/// The profile-likelihood interval of an estimate.
template <class = void>
Profile profile(const FitReport& fit, const std::string& name, double level = 0.95) {
    return detail::profile_of(fit, name, {}, level, {});
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/fit/profile_impl.hpp>
#endif

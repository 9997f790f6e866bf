#pragma once

#include <odelith/fit/band_report.hpp>
#include <odelith/fit/report.hpp>

namespace odelith {
namespace detail {

template <class = void>
Bands confidence_bands(const FitReport& fit, const BandOptions& options);

} // namespace detail

/// Confidence and prediction bands, from the covariance of the estimates.
template <class = void>
Bands bands(const FitReport& fit, const BandOptions& options = {}) {
    return detail::confidence_bands(fit, options);
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/fit/bands_impl.hpp>
#endif

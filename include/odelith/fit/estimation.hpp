#pragma once

#include <odelith/ensemble/between.hpp>
#include <odelith/ensemble/options.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/report.hpp>

#include <vector>

namespace odelith::detail {

template <class = void>
FitReport estimate(const ObservationModel& model, const std::vector<GivenSeries>& series,
                   const std::vector<Between>& free, const FitOptions& options,
                   const Progress& progress);

/// The values of all of the problem's settings at the estimates.
template <class = void>
std::vector<double> fitted_settings(const FitReport& report);

template <class = void>
const ObservationModel& model_of(const FitReport& report);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/fit/estimation_impl.hpp>
#endif

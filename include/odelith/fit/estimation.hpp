#pragma once

#include <odelith/fit/free_values.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/fit/report.hpp>

#include <vector>

namespace odelith::detail {

template <class = void>
FitReport estimate(const ObservationModel& observation_model, const Observations& data,
                   const std::vector<FreeValue>& free, const FitOptions& options);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/fit/estimation_impl.hpp>
#endif

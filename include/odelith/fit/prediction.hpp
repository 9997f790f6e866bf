#pragma once

#include <odelith/fit/observation_model.hpp>

namespace odelith::detail {

/// The quantities and their derivatives: exact wherever dual numbers give them.
template <class = void>
Prediction predict(const ObservationModel& model, const PredictionRequest& request);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/fit/prediction_impl.hpp>
#endif

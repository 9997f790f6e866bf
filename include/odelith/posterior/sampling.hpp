#pragma once

#include <odelith/ensemble/options.hpp>
#include <odelith/fit/band_report.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/posterior/report.hpp>

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace odelith::detail {

template <class = void>
PosteriorReport draw_posterior(const ObservationModel& model,
                               const std::vector<GivenSeries>& series,
                               const std::vector<NamedPrior>& priors, const SampleOptions& options,
                               const Threads& threads, const Progress& progress);

/// The values of all of the problem's settings in one draw.
template <class = void>
std::vector<double> drawn_settings(const PosteriorReport& report, std::size_t draw);

/// Their names, and their values before any draw.
template <class = void>
const ObservationModel& model_of(const PosteriorReport& report);

template <class = void>
void add_derived(PosteriorReport& report, const std::string& name, const Derived& derived);

template <class = void>
Bands credible_bands(const PosteriorReport& report, const BandOptions& options,
                     const std::function<void()>& tick);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/posterior/sampling_impl.hpp>
#endif

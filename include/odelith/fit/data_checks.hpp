#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/sorting.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/fit/report.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

namespace odelith::detail {

inline void check_observation(double t, double value, double before,
                              const ObservationModel& observation_model, Likelihood likelihood) {
    if (t < observation_model.start) {
        raise(ErrorCode::invalid_time,
              "there is an observation at t = {}, before the span starts at {}", t,
              observation_model.start);
    }
    if (std::isnan(value)) {
        return;
    }
    if (observation_model.accumulates && t == before) {
        raise(ErrorCode::invalid_time,
              "the incidence at t = {} covers no time, since {} there too. Each row counts the "
              "cases since the one before",
              t, t == observation_model.start ? "the span starts" : "another row is");
    }
    if (!is_finite(value)) {
        raise(ErrorCode::invalid_input, "the observation at t = {} is {}", t, value);
    }
    if (likelihood != Likelihood::least_squares && (value < 0 || value != std::floor(value))) {
        raise(ErrorCode::invalid_input,
              "the observation at t = {} is {}, but this likelihood is for counts; take least "
              "squares",
              t, value);
    }
}

/// The observations in order of time, if a fit of so many values can use them.
inline Observations checked_data(const Observations& given,
                                 const ObservationModel& observation_model, Likelihood likelihood,
                                 std::size_t free) {
    if (given.times.size() != given.values.size()) {
        raise(ErrorCode::invalid_input, "the observations have {} times but {} values",
              given.times.size(), given.values.size());
    }
    if (!std::ranges::all_of(given.times, [](double t) { return is_finite(t); })) {
        raise(ErrorCode::invalid_time, "the time of every observation must be finite");
    }
    if (const std::size_t used = given.values.size() - given.missing(); used <= free) {
        raise(ErrorCode::invalid_input,
              "{} free values need more than {} observations, but there are {}, and {} missing",
              free, free, used, given.missing());
    }
    std::vector<std::size_t> order(given.times.size());
    std::iota(order.begin(), order.end(), 0);
    sort_stably(order, [&](std::size_t i) { return given.times[i]; });
    Observations data = given;
    for (std::size_t i = 0; i < order.size(); ++i) {
        data.times[i] = given.times[order[i]];
        data.values[i] = given.values[order[i]];
        check_observation(data.times[i], data.values[i],
                          i == 0 ? observation_model.start : data.times[i - 1], observation_model,
                          likelihood);
    }
    return data;
}

} // namespace odelith::detail

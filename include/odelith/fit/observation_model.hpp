#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/core/warning.hpp>

#include <cstdint>
#include <functional>
#include <vector>

namespace odelith::detail {

/// What is observed: a value, or since the row before either a rate's integral or the value's
/// growth.
enum class Measure : std::uint8_t { level, incidence, increase };

/// What a model expects at each time, and the derivatives of that by each setting.
struct Prediction {
    std::vector<double> means{};
    std::vector<std::vector<double>> derivatives{};
    bool exact = true;
    Failure failure{};
    std::vector<Warning> warnings{}; ///< Of the solve for the means.
};

struct PredictionRequest {
    const std::vector<double>& times;
    const std::vector<Setting>& settings;
    const std::vector<double>& values;
    bool with_derivatives;
};

/// All that estimation needs to know of a problem, so that it is compiled once for all of them.
struct ObservationModel {
    std::vector<Setting> settings;
    std::vector<double> own_values; ///< Of the settings.
    double start = 0;
    bool accumulates = false;
    std::function<Prediction(const PredictionRequest&)> predict;
};

} // namespace odelith::detail

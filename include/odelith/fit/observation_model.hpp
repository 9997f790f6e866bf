#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/core/warning.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace odelith::detail {

/// What is observed: a value, or over a period either a rate's integral or the value's growth.
enum class Measure : std::uint8_t { level, incidence, increase };

/// A direction in which to differentiate: one setting, in units of `unit`. For an order that is
/// the shift of its finite differences.
struct Seed {
    const Setting* setting = nullptr;
    double unit = 1;
};

/// How much of the tolerance a solve may give up, unless the user has set it.
struct Precision {
    double relative = 0; ///< 0 for the full tolerance.
    /// For a sampler, which checks the values against precise ones, and needs only a rough
    /// gradient.
    bool checked = false;
};

inline constexpr Precision search_precision{1e-6};

struct PredictionRequest {
    const std::vector<double>& times;
    const std::vector<Setting>& settings;
    const std::vector<double>& values;
    std::size_t derivatives = 0; ///< By so many of the settings, from the first.
    Precision precision{};
};

/// Each quantity at each time, the quantities of one time together. A rate has been integrated.
struct Prediction {
    std::vector<double> values{};
    std::vector<std::vector<double>> derivatives{}; ///< Empty where dual numbers give none.
    bool exact = true;                              ///< False if finite differences were used.
    Failure failure{};
    std::vector<Warning> warnings{};
};

/// A function of the values of all of a problem's settings.
using Derived = std::function<double(const std::vector<double>&)>;

/// All that estimation needs to know of a problem, so that it is compiled once for all of them.
struct ObservationModel {
    std::vector<Setting> settings;
    std::vector<double> own_values; ///< Of the settings.
    double start = 0;
    std::vector<Measure> measures; ///< Of the quantities.
    std::size_t most_seeds = 0;    ///< In one solve; 0 if it cannot run on dual numbers.
    std::function<Prediction(const PredictionRequest&, const std::vector<Seed>&)> solve;
    /// The values of all settings, once these are set and the starting values have followed.
    std::function<std::vector<double>(const std::vector<Setting>&, const std::vector<double>&)>
        resolve;
};

} // namespace odelith::detail

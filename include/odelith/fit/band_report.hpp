#pragma once

#include <odelith/fit/observations.hpp>

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith {

struct BandOptions {
    std::string series{}; ///< Unset, the first.
    double level = 0.95;
    /// For a forecast: further rows go on to this time, as far apart as the last ones.
    std::optional<double> until{};
    /// In place of the data's times. Incidence counts from the time before.
    std::vector<double> times{};
};

/// The uncertainty of a series' mean, and of a new observation. Binomial ones are shares.
struct Bands {
    std::string name{};
    double level = 0.95;
    std::vector<double> times{};
    std::vector<Period> periods{}; ///< For incidence.
    std::optional<Calendar> calendar{};
    std::vector<double> observed{}; ///< NaN where there is no observation.
    std::vector<double> centre{};   ///< The mean at the estimates, or its posterior median.
    std::vector<double> low{};
    std::vector<double> high{};
    /// NaN without `trials`, or without the `cumulative` of a likelihood of your own.
    std::vector<double> prediction_low{};
    std::vector<double> prediction_high{};
    std::vector<Warning> band_warnings{}; ///< What `warnings()` returns.

    /// Reasons to doubt the solution up to the last time.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return band_warnings; }
    [[nodiscard]] std::vector<Warning> warnings() && { return std::move(band_warnings); }
};

} // namespace odelith

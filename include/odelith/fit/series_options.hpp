#pragma once

#include <odelith/fit/observations.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace odelith {

enum class Likelihood : std::uint8_t {
    least_squares,     ///< Normal errors of one unknown variance, which all such series share.
    poisson,           ///< Counts.
    negative_binomial, ///< Counts with the variance mean + mean^2 / `dispersion`.
    binomial,          ///< So many positive among `trials`; the model gives the share.
    normal,            ///< Normal errors whose deviation, `noise`, belongs to the series.
    own                ///< An `OwnLikelihood`.
};

/// A likelihood of your own. Its functions take an observation, the model's value for it, and the
/// values of `parameters`.
struct OwnLikelihood {
    using Function =
        std::function<double(double y, double mean, const std::vector<double>& values)>;

    Function log_density{};
    std::vector<std::string> parameters{}; ///< Each needs a range or a prior.
    Function cumulative{};                 ///< The chance of at most `y`, for prediction bands.
};

struct SeriesOptions {
    std::string name{};                     ///< Unset, the data's `value_name`.
    std::optional<Likelihood> likelihood{}; ///< Unset, that of the fit.
    double scale = 1;                       ///< A known factor on the model's value.
    double weight = 1;                      ///< Of its squares, under least squares.
    OwnLikelihood own{};
};

namespace detail {

struct GivenSeries {
    Observations data;
    SeriesOptions options;
};

} // namespace detail
} // namespace odelith

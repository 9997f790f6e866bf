#pragma once

#include <optional>
#include <string>
#include <vector>

namespace odelith {

/// The likelihood of one quantity, with all else fitted again at each of its values.
struct Profile {
    std::string name;
    double estimate = 0;
    double level = 0.95;
    /// The ends of the interval. One is missing if the data allow every value that was tried on
    /// that side.
    std::optional<double> low{};
    std::optional<double> high{};
    std::vector<double> values{};    ///< Rising.
    std::vector<double> deviances{}; ///< Twice the fall of the log-likelihood at each.
    double threshold = 0;            ///< The deviance at the ends: a quantile of chi-square.
    std::vector<std::string> remarks{};

    /// Whether both ends were found, and the data alone set them.
    [[nodiscard]] bool ok() const { return low && high && remarks.empty(); }
};

} // namespace odelith

#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith {

/// Values measured at times. A missing one is NaN, and keeps its time, since the next row of
/// incidence is counted from there.
struct Observations {
    std::vector<double> times{};
    std::vector<double> values{};
    std::string time_name = "time";
    std::string value_name = "observed";

    [[nodiscard]] std::size_t missing() const {
        return static_cast<std::size_t>(std::count_if(
            values.begin(), values.end(), [](double value) { return std::isnan(value); }));
    }
};

} // namespace odelith

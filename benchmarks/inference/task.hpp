#pragma once

#include <cstddef>
#include <vector>

namespace bench {

/// Sensitivities to be found. Each solver returns p dy/dp by parameter, then time, then
/// compartment.
template <class Problem>
struct Task {
    Problem problem;
    std::vector<std::size_t> chosen; ///< Places in the flattened parameters.
    std::vector<double> times;
};

} // namespace bench

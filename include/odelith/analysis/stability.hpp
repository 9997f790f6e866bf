#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <vector>

namespace odelith {

using Eigenvalues = std::vector<std::complex<double>>;

enum class Stability : std::uint8_t {
    stable, ///< Small disturbances that keep the conserved totals die away.
    unstable,
    undecided, ///< The linear terms do not settle it, or they change with time.
};

namespace detail {

inline double spectral_radius(const Eigenvalues& values) {
    double largest = 0;
    for (const auto& value : values) {
        largest = std::max(largest, std::abs(value));
    }
    return largest;
}

struct Spectrum {
    Eigenvalues values; ///< By falling real part.
    double noise = 0;   ///< What rounding may have added to them.
};

} // namespace detail
} // namespace odelith

#pragma once

#include <odelith/ensemble/sampling.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace odelith::detail {

using SobolDirections = std::array<std::uint64_t, 64>;

struct SobolAxis {
    SobolDirections directions;
    std::uint64_t shift;
};

/// Joe and Kuo's direction numbers.
template <class = void>
SobolDirections sobol_directions(std::size_t axis);

/// Under Matousek's linear scrambling and a digital shift, which keep the sequence's strata and
/// make it unbiased.
template <class = void>
std::vector<SobolAxis> scrambled_sobol_axes(std::size_t count, std::uint64_t seed);

/// Sobol's sequence in the unit cube.
class SobolPoints {
  public:
    SobolPoints(std::size_t axes, std::uint64_t seed) : axes_(scrambled_sobol_axes(axes, seed)) {}

    double operator()(std::size_t point, std::size_t axis) const {
        std::uint64_t bits = axes_[axis].shift;
        for (std::uint64_t rest = point; rest != 0; rest &= rest - 1) {
            bits ^= axes_[axis].directions[static_cast<std::size_t>(std::countr_zero(rest))];
        }
        return unit_share(bits);
    }

  private:
    std::vector<SobolAxis> axes_;
};

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/ensemble/sobol_points_impl.hpp>
#endif

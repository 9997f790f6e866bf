#pragma once

#include <odelith/core/error.hpp>
#include <odelith/ensemble/sobol_points.hpp> // NOLINT(misc-header-include-cycle)

#include <boost/random/sobol.hpp>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace odelith::detail {

using SobolTable = boost::random::default_sobol_table;

template <class>
SobolDirections sobol_directions(std::size_t axis) {
    const std::uint64_t polynomial = axis == 0 ? 0 : SobolTable::polynomial(axis - 1);
    const auto degree =
        static_cast<std::size_t>(axis == 0 ? 64 : 63 - std::countl_zero(polynomial));
    SobolDirections v{};
    for (std::size_t k = 0; k < v.size(); ++k) {
        if (k < degree) {
            v[k] = std::uint64_t{axis == 0 ? 1U : SobolTable::minit(axis - 1, k)} << (63 - k);
            continue;
        }
        v[k] = v[k - degree] >> degree;
        for (std::size_t back = 1; back <= degree; ++back) {
            v[k] ^= ((polynomial >> (degree - back)) & 1) * v[k - back];
        }
    }
    return v;
}

/// Each binary digit flips a random choice of the later ones.
inline std::uint64_t scramble_digits(std::uint64_t bits, std::uint64_t key) {
    std::uint64_t result = 0;
    for (; bits != 0; bits &= bits - 1) {
        const std::uint64_t digit = bits & (~bits + 1);
        result ^=
            digit | (mix(key, static_cast<std::uint64_t>(std::countr_zero(digit))) & (digit - 1));
    }
    return result;
}

template <class>
std::vector<SobolAxis> scrambled_sobol_axes(std::size_t count, std::uint64_t seed) {
    if (count > SobolTable::max_dimension) {
        raise(ErrorCode::limit_reached, "Sobol points have at most {} axes, not {}",
              std::size_t{SobolTable::max_dimension}, count);
    }
    std::vector<SobolAxis> axes;
    for (std::size_t axis = 0; axis < count; ++axis) {
        const std::uint64_t key = mix(mix(seed, 0), axis);
        SobolDirections scrambled = sobol_directions(axis);
        for (std::uint64_t& direction : scrambled) {
            direction = scramble_digits(direction, key);
        }
        axes.push_back({.directions = scrambled, .shift = mix(key, 64)});
    }
    return axes;
}

} // namespace odelith::detail

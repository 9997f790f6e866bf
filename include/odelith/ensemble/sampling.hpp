#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

// Points in the unit cube. Each is computed from its index alone, and is the same on every
// platform.
namespace odelith::detail {

/// The finaliser of SplitMix64, applied to a key and a counter.
constexpr std::uint64_t mix(std::uint64_t key, std::uint64_t counter) {
    std::uint64_t z = key + ((counter + 1) * 0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
}

/// Strictly between 0 and 1.
constexpr double unit_share(std::uint64_t bits) {
    return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52;
}

/// Along each axis, every one of `count` equal slices holds one point.
struct LatinPoints {
    std::uint64_t count;
    std::uint64_t seed;

    constexpr double operator()(std::size_t point, std::size_t axis) const {
        const std::uint64_t key = mix(mix(seed, 0), axis);
        return (static_cast<double>(shuffled(point, key)) + unit_share(mix(~key, point))) /
               static_cast<double>(count);
    }

  private:
    /// A permutation with no table: a Feistel cipher, repeated until it lands below `count`.
    [[nodiscard]] constexpr std::uint64_t shuffled(std::uint64_t index, std::uint64_t key) const {
        const int half = (65 - std::countl_zero(count)) / 2;
        const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
        do {
            for (std::uint64_t round = 0; round < 8; ++round) {
                const std::uint64_t right = index & mask;
                index =
                    (right << half) | (((index >> half) ^ mix(key, (right * 8) + round)) & mask);
            }
        } while (index >= count);
        return index;
    }
};

} // namespace odelith::detail

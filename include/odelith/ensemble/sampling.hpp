#pragma once

#include <odelith/core/error.hpp>

#include <boost/random/sobol.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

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

/// Sobol's sequence with Joe and Kuo's direction numbers, under Matousek's linear scrambling and a
/// digital shift, which keep its strata and make it unbiased.
class SobolPoints {
    using Table = boost::random::default_sobol_table;
    using Directions = std::array<std::uint64_t, 64>;

  public:
    SobolPoints(std::size_t axes, std::uint64_t seed) {
        if (axes > Table::max_dimension) {
            raise(ErrorCode::limit_reached, "Sobol points have at most {} axes, not {}",
                  std::size_t{Table::max_dimension}, axes);
        }
        for (std::size_t axis = 0; axis < axes; ++axis) {
            const std::uint64_t key = mix(mix(seed, 0), axis);
            Directions scrambled = directions(axis);
            for (std::uint64_t& direction : scrambled) {
                direction = scramble(direction, key);
            }
            axes_.push_back({.directions = scrambled, .shift = mix(key, 64)});
        }
    }

    double operator()(std::size_t point, std::size_t axis) const {
        std::uint64_t bits = axes_[axis].shift;
        for (std::uint64_t rest = point; rest != 0; rest &= rest - 1) {
            bits ^= axes_[axis].directions[static_cast<std::size_t>(std::countr_zero(rest))];
        }
        return unit_share(bits);
    }

    static Directions directions(std::size_t axis) {
        const std::uint64_t polynomial = axis == 0 ? 0 : Table::polynomial(axis - 1);
        const auto degree =
            static_cast<std::size_t>(axis == 0 ? 64 : 63 - std::countl_zero(polynomial));
        Directions v{};
        for (std::size_t k = 0; k < v.size(); ++k) {
            if (k < degree) {
                v[k] = std::uint64_t{axis == 0 ? 1U : Table::minit(axis - 1, k)} << (63 - k);
                continue;
            }
            v[k] = v[k - degree] >> degree;
            for (std::size_t back = 1; back <= degree; ++back) {
                v[k] ^= ((polynomial >> (degree - back)) & 1) * v[k - back];
            }
        }
        return v;
    }

  private:
    struct Axis {
        Directions directions;
        std::uint64_t shift;
    };

    /// Each binary digit flips a random choice of the later ones.
    static std::uint64_t scramble(std::uint64_t bits, std::uint64_t key) {
        std::uint64_t result = 0;
        for (; bits != 0; bits &= bits - 1) {
            const std::uint64_t digit = bits & (~bits + 1);
            result ^= digit |
                      (mix(key, static_cast<std::uint64_t>(std::countr_zero(digit))) & (digit - 1));
        }
        return result;
    }

    std::vector<Axis> axes_;
};

} // namespace odelith::detail

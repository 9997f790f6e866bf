#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

namespace odelith::detail {

/// The standard fixes the engine and `seed_seq` but not its distributions, so those are made here.
class RandomStream {
  public:
    RandomStream(std::uint64_t seed, std::uint64_t stream) : bits_(seeded(seed, stream)) {}

    /// Never 0 or 1.
    double uniform() { return (static_cast<double>(bits_() >> 12U) + 0.5) * 0x1p-52; }

    /// By the method of Box and Muller, which gives two at a time.
    double normal() {
        has_spare_ = !has_spare_;
        if (!has_spare_) {
            return spare_;
        }
        const double radius = std::sqrt(-2 * std::log(uniform()));
        const double angle = 2 * std::numbers::pi * uniform();
        spare_ = radius * std::sin(angle);
        return radius * std::cos(angle);
    }

  private:
    static std::mt19937_64 seeded(std::uint64_t seed, std::uint64_t stream) {
        std::seed_seq words{seed, seed >> 32U, stream, stream >> 32U}; // it keeps 32 bits of each
        return std::mt19937_64(words);
    }

    std::mt19937_64 bits_;
    double spare_ = 0;
    bool has_spare_ = false;
};

} // namespace odelith::detail

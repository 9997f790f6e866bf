#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/platform/register_math.hpp>
#include <odelith/scalars/lanes.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

// Random numbers on SIMD lanes, each a function of a stream and a counter alone.
namespace odelith::detail {

/// A 64-bit word for each lane of `Lanes<double, Registers>`.
template <std::size_t Registers>
struct LaneWords {
    static constexpr std::size_t per_register = Lanes<double>::per_register;

    Vector<Words, Registers> registers{};

    void set(std::size_t lane, std::uint64_t word) {
        registers[lane / per_register][lane % per_register] = word;
    }
    [[nodiscard]] std::uint64_t get(std::size_t lane) const {
        return registers[lane / per_register][lane % per_register];
    }
    LaneWords& operator+=(std::uint64_t more) {
#pragma GCC unroll 4
        for (std::size_t r = 0; r < Registers; ++r) {
            registers[r] = registers[r] + more;
        }
        return *this;
    }
};

/// Philox4x32-10 of Salmon, Moraes, Dror and Shaw (2011), with the key 0. Its four input words are
/// the halves of the counter and of the stream, lower half first; so are those of the result.
template <std::size_t Registers>
std::array<LaneWords<Registers>, 2> philox(const LaneWords<Registers>& counter,
                                           const LaneWords<Registers>& stream) {
    // Only the lower half of each lane counts, so nothing is masked until the end.
    std::array<Vector<Words, 4>, Registers> words; // NOLINT(*-member-init)
#pragma GCC unroll 4
    for (std::size_t r = 0; r < Registers; ++r) {
        words[r] = {counter.registers[r], counter.registers[r] >> 32, stream.registers[r],
                    stream.registers[r] >> 32};
    }
#pragma GCC unroll 10
    for (std::uint64_t round = 0; round < 10; ++round) {
#pragma GCC unroll 4
        for (std::size_t r = 0; r < Registers; ++r) {
            Vector<Words, 4>& w = words[r];
            const Words first = register_multiply_halves(w[0], Words{} + std::uint64_t{0xd2511f53});
            const Words second =
                register_multiply_halves(w[2], Words{} + std::uint64_t{0xcd9e8d57});
            w = {(second >> 32) ^ (w[1] ^ (round * 0x9e3779b9)), second,
                 (first >> 32) ^ (w[3] ^ (round * 0xbb67ae85)), first};
        }
    }
    std::array<LaneWords<Registers>, 2> result;
    constexpr std::uint64_t lower = 0xffff'ffff;
#pragma GCC unroll 4
    for (std::size_t r = 0; r < Registers; ++r) {
        result[0].registers[r] = (words[r][0] & lower) | (words[r][1] << 32);
        result[1].registers[r] = (words[r][2] & lower) | (words[r][3] << 32);
    }
    return result;
}

/// The upper 52 bits, as the middle of one of 2^52 equal parts of (0, 1).
template <std::size_t Registers>
Lanes<double, Registers> to_uniform(const LaneWords<Registers>& bits) {
    return Lanes<double, Registers>::by_register([&](std::size_t r) {
        constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
        return std::bit_cast<Doubles>((bits.registers[r] >> 12) | one) - (1 - 0x1p-53);
    });
}

/// -log(u) for u in (0, 1), to a relative 1e-15. The logarithms of C libraries differ in their last
/// digits, and a call would move the state out of the registers.
template <std::size_t Registers>
Lanes<double, Registers> to_exponential(const Lanes<double, Registers>& uniform) {
    return Lanes<double, Registers>::by_register([&](std::size_t r) {
        // u = m 2^k with m within a factor of sqrt(2) of 1, and log m = 2 atanh((m - 1)/(m + 1)).
        constexpr auto root = std::bit_cast<std::uint64_t>(0.7071067811865476);
        constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
        constexpr auto whole = std::bit_cast<std::uint64_t>(0x1p52);
        constexpr std::uint64_t fraction = (std::uint64_t{1} << 52) - 1;
        const Words shifted = std::bit_cast<Words>(uniform.registers[r]) + (one - root);
        const Doubles minus_k = (0x1p52 + 1023) - std::bit_cast<Doubles>((shifted >> 52) | whole);
        const auto m = std::bit_cast<Doubles>((shifted & fraction) + root);
        const Doubles s = (m - 1.0) / (m + 1.0);
        const Doubles z = s * s;
        const Doubles z2 = z * z;
        Doubles even = Doubles{} + (2.0 / 17);
        Doubles odd = Doubles{} + (2.0 / 19);
#pragma GCC unroll 4
        for (int n = 13; n > 0; n -= 4) {
            even = (even * z2) + (2.0 / n);
            odd = (odd * z2) + (2.0 / (n + 2));
        }
        return (minus_k * 0.6931471805599453) - (s * (even + (z * odd)));
    });
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/rough_powers.hpp>
#include <odelith/scalars/lanes.hpp>

#include <bit>
#include <cstddef>
#include <limits>

// `rough_log2` and `rough_exp2` for lanes. Most processors cannot convert a register of 64-bit
// integers, so the bits are moved into the fraction of a number between 1 and 2 instead.
namespace odelith::detail {

template <class R>
struct FloatFormat {
    static constexpr int fraction_bits = std::numeric_limits<R>::digits - 1;
    static constexpr int exponent_bits = (8 * int{sizeof(R)}) - 1 - fraction_bits;
    static constexpr double exponents = 1 << exponent_bits;
    static constexpr double bias = std::numeric_limits<R>::max_exponent - 1 - rough_shift;
};

template <class R, std::size_t Registers, std::size_t Bytes>
Lanes<R, Registers, Bytes> rough_log2(const Lanes<R, Registers, Bytes>& x) {
    using L = Lanes<R, Registers, Bytes>;
    using Unsigned = typename RegisterOf<R, Bytes>::Unsigned;
    using Format = FloatFormat<R>;
    const auto one = std::bit_cast<Unsigned>(L(1).registers[0]);
    const L shifted = L::by_register([&](std::size_t r) {
        const auto bits = std::bit_cast<Unsigned>(x.registers[r]);
        return std::bit_cast<typename L::Register>((bits >> Format::exponent_bits) | one);
    });
    return (shifted * Format::exponents) - (Format::exponents + Format::bias);
}

template <class R, std::size_t Registers, std::size_t Bytes>
Lanes<R, Registers, Bytes> rough_exp2(const Lanes<R, Registers, Bytes>& x) {
    using L = Lanes<R, Registers, Bytes>;
    using Unsigned = typename RegisterOf<R, Bytes>::Unsigned;
    using Format = FloatFormat<R>;
    const L shifted = (x * (1 / Format::exponents)) + (1 + (Format::bias / Format::exponents));
    return L::by_register([&](std::size_t r) {
        const auto bits = std::bit_cast<Unsigned>(shifted.registers[r]);
        return std::bit_cast<typename L::Register>((bits << (Format::exponent_bits + 1)) >> 1);
    });
}

} // namespace odelith::detail

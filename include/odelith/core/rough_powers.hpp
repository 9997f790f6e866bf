#pragma once

#include <bit>
#include <cstdint>

// A step's length needs no more than two digits, while the next step has to wait for it:
// `std::pow` would take as long as a whole step of a small model.
namespace odelith::detail {

/// Centres the error of reading a float's bits as its logarithm.
inline constexpr double rough_shift = 0.043;

/// For x above 0.
constexpr double rough_log2(double x) {
    const auto bits = std::bit_cast<std::int64_t>(x);
    return (static_cast<double>(bits) * 0x1p-52) - (1023 - rough_shift);
}

/// For |x| below 1000.
constexpr double rough_exp2(double x) {
    return std::bit_cast<double>(
        static_cast<std::int64_t>((x * 0x1p52) + ((1023 - rough_shift) * 0x1p52)));
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/platform/register_math.hpp>

#include <cstddef>
#include <cstdint>

namespace odelith::detail {

/// Set when code asks for the one value of lanes that differ, as an `if` or a `std::` function
/// in a model does. What was computed since is void, and is redone one member at a time.
inline thread_local bool lanes_diverged = false; // NOLINT(*-avoid-non-const-global-variables)

/// The result of comparing `Lanes`.
template <class Lanes>
struct LaneMask {
    using Selected = Lanes;
    using Bits = Vector<decltype(register_mask(typename Lanes::Bits{})), Lanes::register_count>;

    Bits bits;

    [[nodiscard]] Lanes select(const Lanes& a, const Lanes& b) const {
        return Lanes::by_register([&](std::size_t r) {
            return register_select(bits[r], a.registers[r], b.registers[r]);
        });
    }

    /// One bit for each lane.
    [[nodiscard]] std::uint64_t lanes() const {
        std::uint64_t set = 0;
#pragma GCC unroll 8
        for (std::size_t r = 0; r < Lanes::register_count; ++r) {
            set |= lane_bits(bits[r]) << (r * Lanes::per_register);
        }
        return set;
    }

    operator bool() const { // NOLINT(google-explicit-constructor): lets `if` compile
        lanes_diverged = lanes_diverged || (lanes() != 0 && (!*this).lanes() != 0);
        return (lanes() & 1) != 0;
    }

    friend LaneMask operator!(const LaneMask& a) {
        return {Bits::generate([&](std::size_t r) { return register_not(a.bits[r]); })};
    }
    friend LaneMask operator&&(const LaneMask& a, const LaneMask& b) {
        return {Bits::generate([&](std::size_t r) { return register_and(a.bits[r], b.bits[r]); })};
    }
    friend LaneMask operator||(const LaneMask& a, const LaneMask& b) {
        return {Bits::generate([&](std::size_t r) { return register_or(a.bits[r], b.bits[r]); })};
    }
    friend LaneMask operator&&(const LaneMask& a, bool b) { return b ? a : LaneMask{}; }
    friend LaneMask operator||(const LaneMask& a, bool b) { return b ? !LaneMask{} : a; }
    // With a plain `bool` on the left the built-in operators apply, and still short-circuit.
};

} // namespace odelith::detail

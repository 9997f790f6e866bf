#pragma once

#include <odelith/core/vector.hpp>

#include <concepts>
#include <cstddef>

namespace odelith::detail {

#if defined(__AVX512F__)
inline constexpr std::size_t register_bytes = 64;
#elif defined(__AVX__)
inline constexpr std::size_t register_bytes = 32;
#else
inline constexpr std::size_t register_bytes = 16;
#endif

template <class T>
concept Vectorisable = std::same_as<T, float> || std::same_as<T, double>;

template <Vectorisable R, std::size_t Bytes>
struct RegisterOf {
    // GCC applies the attribute to a dependent type only in a typedef.
    typedef R Type __attribute__((vector_size(Bytes))); // NOLINT(modernize-use-using)
    using Bits = decltype(Type{} < Type{});
};

/// Set when code asks for the one value of lanes that differ, as an `if` or a `std::` function
/// in a model does. What was computed since is void, and is redone one member at a time.
inline thread_local bool lanes_diverged = false; // NOLINT(*-avoid-non-const-global-variables)

/// The result of comparing `Lanes`.
template <class Lanes>
struct LaneMask {
    using Selected = Lanes;
    using Bits = Vector<typename Lanes::Bits, Lanes::register_count>;

    Bits bits;

    [[nodiscard]] Lanes select(const Lanes& a, const Lanes& b) const {
        return Lanes::by_register(
            [&](std::size_t r) { return bits[r] ? a.registers[r] : b.registers[r]; });
    }

    operator bool() const { // NOLINT(google-explicit-constructor): lets `if` compile
        const bool first = bits[0][0] != 0;
        for (const auto& part : bits) {
            for (std::size_t lane = 0; lane < Lanes::per_register; ++lane) {
                lanes_diverged = lanes_diverged || (part[lane] != 0) != first;
            }
        }
        return first;
    }

    friend LaneMask operator!(const LaneMask& a) {
        return {Bits::generate([&](std::size_t r) { return ~a.bits[r]; })};
    }
    friend LaneMask operator&&(const LaneMask& a, const LaneMask& b) {
        return {Bits::generate([&](std::size_t r) { return a.bits[r] & b.bits[r]; })};
    }
    friend LaneMask operator||(const LaneMask& a, const LaneMask& b) {
        return {Bits::generate([&](std::size_t r) { return a.bits[r] | b.bits[r]; })};
    }
    friend LaneMask operator&&(const LaneMask& a, bool b) { return b ? a : LaneMask{}; }
    friend LaneMask operator||(const LaneMask& a, bool b) { return b ? !LaneMask{} : a; }
    // With a plain `bool` on the left the built-in operators apply, and still short-circuit.
};

} // namespace odelith::detail

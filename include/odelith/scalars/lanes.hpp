#pragma once

#include <odelith/core/scalar.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/platform/register_math.hpp>
#include <odelith/scalars/lane_mask.hpp>

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstring>

namespace odelith::detail {

/// Many reals that compute as one. Spreading them over several SIMD registers gives the core
/// independent work while each result is on its way.
template <Vectorisable R, std::size_t Registers = 1, std::size_t Bytes = register_bytes>
struct Lanes {
    using Underlying = R;
    using Register = typename RegisterOf<R, Bytes>::Type;
    using Bits = typename RegisterOf<R, Bytes>::Bits;
    using Mask = LaneMask<Lanes>;
    using Slice = Lanes<R, 1, Bytes>;

    static constexpr std::size_t register_count = Registers;
    static constexpr std::size_t per_register = Bytes / sizeof(R);
    static constexpr std::size_t width = Registers * per_register;

    Vector<Register, Registers> registers;

    Lanes() = default;

    template <Arithmetic A>
    Lanes(A value) // NOLINT(google-explicit-constructor): constants mix in
        : registers(Vector<Register, Registers>::filled(static_cast<R>(value) - Register{})) {}

    template <class Part>
    static Lanes by_register(Part part) {
        Lanes result; // NOLINT(cppcoreguidelines-pro-type-member-init)
#pragma GCC unroll 8
        for (std::size_t r = 0; r < Registers; ++r) {
            result.registers[r] = part(r);
        }
        return result;
    }

    template <class Value>
    static Lanes by_lane(Value value) {
        Lanes result{};
        for (std::size_t lane = 0; lane < width; ++lane) {
            result.set(lane, value(lane));
        }
        return result;
    }

    static Lanes load(const R* source) {
        return by_register([&](std::size_t r) {
            Register part;
            std::memcpy(static_cast<void*>(&part), source + (r * per_register), Bytes);
            return part;
        });
    }

    [[nodiscard]] Slice slice(std::size_t r) const {
        return Slice::by_register([&](std::size_t /*only*/) { return registers[r]; });
    }

    [[nodiscard]] R get(std::size_t lane) const {
        return registers[lane / per_register][lane % per_register];
    }
    void set(std::size_t lane, R value) {
        registers[lane / per_register][lane % per_register] = value;
    }

    /// Lets a model that calls `std::` functions compile; see `lanes_diverged`.
    operator R() const { // NOLINT(google-explicit-constructor)
        for (std::size_t lane = 1; lane < width; ++lane) {
            lanes_diverged = lanes_diverged || get(lane) != get(0);
        }
        return get(0);
    }

    // The operators are templates so that they match better than the built-in ones, which the
    // conversion above would otherwise make ambiguous.
    template <class A, Operands<A, Lanes> B>
    friend Lanes operator+(const A& a, const B& b) {
        return by_register([&](std::size_t r) { return part(a, r) + part(b, r); });
    }
    template <class A, Operands<A, Lanes> B>
    friend Lanes operator-(const A& a, const B& b) {
        return by_register([&](std::size_t r) { return part(a, r) - part(b, r); });
    }
    template <class A, Operands<A, Lanes> B>
    friend Lanes operator*(const A& a, const B& b) {
        return by_register([&](std::size_t r) { return part(a, r) * part(b, r); });
    }
    template <class A, Operands<A, Lanes> B>
    friend Lanes operator/(const A& a, const B& b) {
        return by_register([&](std::size_t r) { return part(a, r) / part(b, r); });
    }
    friend Lanes operator-(const Lanes& a) {
        return by_register([&](std::size_t r) { return -a.registers[r]; });
    }
    friend Lanes operator+(const Lanes& a) { return a; }

    Lanes& operator+=(const Lanes& other) { return *this = *this + other; }
    Lanes& operator-=(const Lanes& other) { return *this = *this - other; }
    Lanes& operator*=(const Lanes& other) { return *this = *this * other; }
    Lanes& operator/=(const Lanes& other) { return *this = *this / other; }

    template <class A, Operands<A, Lanes> B>
    friend Mask operator<(const A& a, const B& b) {
        return {Mask::Bits::generate(
            [&](std::size_t r) { return register_mask(part(a, r) < part(b, r)); })};
    }
    template <class A, Operands<A, Lanes> B>
    friend Mask operator<=(const A& a, const B& b) {
        return {Mask::Bits::generate(
            [&](std::size_t r) { return register_mask(part(a, r) <= part(b, r)); })};
    }
    template <class A, Operands<A, Lanes> B>
    friend Mask operator==(const A& a, const B& b) {
        return {Mask::Bits::generate(
            [&](std::size_t r) { return register_mask(part(a, r) == part(b, r)); })};
    }
    template <class A, Operands<A, Lanes> B>
    friend Mask operator>(const A& a, const B& b) {
        return b < a;
    }
    template <class A, Operands<A, Lanes> B>
    friend Mask operator>=(const A& a, const B& b) {
        return b <= a;
    }
    template <class A, Operands<A, Lanes> B>
    friend Mask operator!=(const A& a, const B& b) {
        return !(a == b);
    }

    friend Lanes exp(const Lanes& x) {
        return by_register([&](std::size_t r) { return register_exp(x.registers[r]); });
    }
    friend Lanes log(const Lanes& x) {
        return by_register([&](std::size_t r) { return register_log(x.registers[r]); });
    }
    friend Lanes sqrt(const Lanes& x) {
        return by_register([&](std::size_t r) { return register_sqrt(x.registers[r]); });
    }
    friend Lanes sin(const Lanes& x) {
        return by_register([&](std::size_t r) { return register_sin(x.registers[r]); });
    }
    friend Lanes cos(const Lanes& x) {
        return by_register([&](std::size_t r) { return register_cos(x.registers[r]); });
    }
    friend Lanes tanh(const Lanes& x) {
        return by_register([&](std::size_t r) { return register_tanh(x.registers[r]); });
    }
    template <class A, Operands<A, Lanes> B>
    friend Lanes pow(const A& base, const B& exponent) {
        return by_register(
            [&](std::size_t r) { return register_pow(part(base, r), part(exponent, r)); });
    }

    [[nodiscard]] Lanes magnitude() const {
        const auto sign = std::bit_cast<Bits>(-Register{});
        return by_register([&](std::size_t r) {
            return std::bit_cast<Register>(std::bit_cast<Bits>(registers[r]) & ~sign);
        });
    }

  private:
    static Register part(const Lanes& a, std::size_t r) { return a.registers[r]; }
    template <Arithmetic A>
    static Register part(A a, std::size_t /*r*/) {
        return static_cast<R>(a) - Register{};
    }
};

} // namespace odelith::detail

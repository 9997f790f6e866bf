#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <type_traits>

namespace odelith::detail {

/// A SIMD register in standard C++, with the operators of GNU vector types that lanes use.
template <class T, std::size_t N>
class ArrayRegister {
  public:
    /// The result of a comparison: all bits of a lane are set where it holds.
    using Bits = ArrayRegister<std::conditional_t<sizeof(T) == 4, std::int32_t, std::int64_t>, N>;

    ArrayRegister() = default;

    // NOLINTNEXTLINE(google-explicit-constructor, *-member-init): a scalar stands for every lane
    ArrayRegister(T value) { lanes_.fill(value); }

    T& operator[](std::size_t lane) { return lanes_[lane]; }
    const T& operator[](std::size_t lane) const { return lanes_[lane]; }

    friend ArrayRegister operator+(const ArrayRegister& a, const ArrayRegister& b) {
        return combine(a, b, std::plus<>());
    }
    friend ArrayRegister operator-(const ArrayRegister& a, const ArrayRegister& b) {
        return combine(a, b, std::minus<>());
    }
    friend ArrayRegister operator*(const ArrayRegister& a, const ArrayRegister& b) {
        return combine(a, b, std::multiplies<>());
    }
    friend ArrayRegister operator/(const ArrayRegister& a, const ArrayRegister& b) {
        return combine(a, b, std::divides<>());
    }
    friend ArrayRegister operator&(const ArrayRegister& a, const ArrayRegister& b) {
        return combine(a, b, std::bit_and<>());
    }
    friend ArrayRegister operator|(const ArrayRegister& a, const ArrayRegister& b) {
        return combine(a, b, std::bit_or<>());
    }
    friend ArrayRegister operator^(const ArrayRegister& a, const ArrayRegister& b) {
        return combine(a, b, std::bit_xor<>());
    }
    ArrayRegister& operator+=(const ArrayRegister& other) { return *this = *this + other; }

    friend ArrayRegister operator-(const ArrayRegister& a) { return apply(a, std::negate<>()); }
    friend ArrayRegister operator~(const ArrayRegister& a) { return apply(a, std::bit_not<>()); }
    friend ArrayRegister operator<<(const ArrayRegister& a, int count) {
        return apply(a, [count](T value) { return value << count; });
    }
    friend ArrayRegister operator>>(const ArrayRegister& a, int count) {
        return apply(a, [count](T value) { return value >> count; });
    }

    friend Bits operator<(const ArrayRegister& a, const ArrayRegister& b) {
        return compare(a, b, std::less<>());
    }
    friend Bits operator<=(const ArrayRegister& a, const ArrayRegister& b) {
        return compare(a, b, std::less_equal<>());
    }
    friend Bits operator==(const ArrayRegister& a, const ArrayRegister& b) {
        return compare(a, b, std::equal_to<>());
    }

    friend ArrayRegister register_select(const Bits& bits, ArrayRegister a,
                                         const ArrayRegister& b) {
        for (std::size_t lane = 0; lane < N; ++lane) {
            a[lane] = bits[lane] != 0 ? a[lane] : b[lane];
        }
        return a;
    }

  private:
    template <class Operation>
    static ArrayRegister apply(ArrayRegister a, Operation operation) {
        for (T& value : a.lanes_) {
            value = operation(value);
        }
        return a;
    }

    template <class Operation>
    static ArrayRegister combine(ArrayRegister a, const ArrayRegister& b, Operation operation) {
        for (std::size_t lane = 0; lane < N; ++lane) {
            a[lane] = operation(a[lane], b[lane]);
        }
        return a;
    }

    template <class Relation>
    static Bits compare(const ArrayRegister& a, const ArrayRegister& b, Relation relation) {
        Bits bits{};
        for (std::size_t lane = 0; lane < N; ++lane) {
            bits[lane] = relation(a[lane], b[lane]) ? -1 : 0;
        }
        return bits;
    }

    std::array<T, N> lanes_;
};

} // namespace odelith::detail

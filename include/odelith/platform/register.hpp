#pragma once

#include <odelith/platform/build_checks.hpp>

#if !defined(__GNUC__) || defined(ODELITH_PORTABLE)
#include <odelith/platform/array_register.hpp>
#endif

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

// The types of SIMD registers.
namespace odelith::detail {

#if defined(__AVX512F__) && defined(__GNUC__) && !defined(ODELITH_PORTABLE)
inline constexpr std::size_t register_bytes = 64;
#elif defined(__AVX__) && defined(__GNUC__) && !defined(ODELITH_PORTABLE)
inline constexpr std::size_t register_bytes = 32;
#else
inline constexpr std::size_t register_bytes = 16;
#endif

template <class T>
concept Vectorisable = std::same_as<T, float> || std::same_as<T, double>;

template <Vectorisable R, std::size_t Bytes>
struct RegisterOf {
    using Word = std::conditional_t<std::same_as<R, float>, std::uint32_t, std::uint64_t>;
#if defined(__GNUC__) && !defined(ODELITH_PORTABLE)
    // GCC applies the attribute to a dependent type only in a typedef.
    typedef R Type __attribute__((vector_size(Bytes)));        // NOLINT(modernize-use-using)
    typedef Word Unsigned __attribute__((vector_size(Bytes))); // NOLINT(modernize-use-using)
#else
    using Type = ArrayRegister<R, Bytes / sizeof(R)>;
    using Unsigned = ArrayRegister<Word, Bytes / sizeof(R)>;
#endif
    using Bits = decltype(Type{} < Type{});
};

using Doubles = RegisterOf<double, register_bytes>::Type;
using Floats = RegisterOf<float, register_bytes>::Type;

/// A comparison of registers, in the form in which it is kept: each lane has all bits set, or none.
template <class Bits>
Bits register_mask(const Bits& comparison) {
    return comparison;
}
template <class Bits>
Bits register_not(const Bits& a) {
    return ~a;
}
template <class Bits>
Bits register_and(const Bits& a, const Bits& b) {
    return a & b;
}
template <class Bits>
Bits register_or(const Bits& a, const Bits& b) {
    return a | b;
}

#if defined(__GNUC__) && !defined(ODELITH_PORTABLE)
/// The lanes of `a` where the comparison held, and those of `b` elsewhere.
template <class Bits, class Register>
Register register_select(const Bits& bits, const Register& a, const Register& b) {
    return bits != 0 ? a : b;
}

// Without SSE4.2, g++ 12 may stop with an internal error on a mask of 64-bit integers. So these
// masks are doubles. A lane of ones is a NaN, which differs from 0.
#if !defined(__clang__) && defined(__SSE2__) && !defined(__SSE4_2__)
using HalfWords = RegisterOf<float, register_bytes>::Unsigned;

inline Doubles register_mask(const RegisterOf<double, register_bytes>::Bits& comparison) {
    return comparison ? __builtin_bit_cast(Doubles, ~HalfWords{}) : Doubles{};
}
inline Doubles register_not(const Doubles& a) {
    return __builtin_bit_cast(Doubles, ~__builtin_bit_cast(HalfWords, a));
}
inline Doubles register_and(const Doubles& a, const Doubles& b) {
    return __builtin_bit_cast(Doubles,
                              __builtin_bit_cast(HalfWords, a) & __builtin_bit_cast(HalfWords, b));
}
inline Doubles register_or(const Doubles& a, const Doubles& b) {
    return __builtin_bit_cast(Doubles,
                              __builtin_bit_cast(HalfWords, a) | __builtin_bit_cast(HalfWords, b));
}
#endif
#endif

} // namespace odelith::detail

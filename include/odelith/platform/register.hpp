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

#if defined(__GNUC__) && !defined(ODELITH_PORTABLE)
/// The lanes of `a` where the comparison held, and those of `b` elsewhere.
template <class Bits, class Register>
Register register_select(const Bits& bits, const Register& a, const Register& b) {
    return bits ? a : b;
}
#endif

/// `join(a, b)`, which is `a & b` or `a | b` of two comparisons.
template <class Bits, class Join>
Bits register_join(const Bits& a, const Bits& b, Join join) {
#if defined(__GNUC__) && !defined(__clang__) && !defined(ODELITH_PORTABLE) && defined(__SSE2__) && \
    !defined(__SSE4_2__)
    // g++ 12 may rewrite it as a choice between 64-bit integers. That needs SSE4.2, so it then
    // stops with an internal error. A lane of ones is a NaN, which differs from 0.
    if constexpr (sizeof(a[0]) == sizeof(double)) {
        using Halves = typename RegisterOf<float, sizeof(Bits)>::Unsigned;
        const Halves both = join(__builtin_bit_cast(Halves, a), __builtin_bit_cast(Halves, b));
        return __builtin_bit_cast(typename RegisterOf<double, sizeof(Bits)>::Type, both) != 0;
    }
#endif
    return join(a, b);
}

} // namespace odelith::detail

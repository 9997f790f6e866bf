#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#if defined(__AVX__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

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
    using Word = std::conditional_t<std::same_as<R, float>, std::uint32_t, std::uint64_t>;
    typedef Word Unsigned __attribute__((vector_size(Bytes))); // NOLINT(modernize-use-using)
};

using Doubles = RegisterOf<double, register_bytes>::Type;
using Floats = RegisterOf<float, register_bytes>::Type;

/// The result of comparing registers, as one bit for each lane.
template <class Bits>
std::uint64_t lane_bits(const Bits& bits) {
    [[maybe_unused]] constexpr bool wide = sizeof(bits[0]) == sizeof(double);
#if defined(__AVX512F__)
    const auto whole = __builtin_bit_cast(__m512i, bits);
    return wide ? _mm512_test_epi64_mask(whole, whole) : _mm512_test_epi32_mask(whole, whole);
#elif defined(__AVX__)
    return static_cast<unsigned>(wide ? _mm256_movemask_pd(__builtin_bit_cast(Doubles, bits))
                                      : _mm256_movemask_ps(__builtin_bit_cast(Floats, bits)));
#elif defined(__SSE2__)
    return static_cast<unsigned>(wide ? _mm_movemask_pd(__builtin_bit_cast(Doubles, bits))
                                      : _mm_movemask_ps(__builtin_bit_cast(Floats, bits)));
#else
    std::uint64_t set = 0;
    for (std::size_t lane = 0; lane < sizeof(bits) / sizeof(bits[0]); ++lane) {
        set |= std::uint64_t{bits[lane] != 0} << lane;
    }
    return set;
#endif
}

} // namespace odelith::detail

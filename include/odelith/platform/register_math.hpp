#pragma once

#include <odelith/platform/quiet_intrinsics.hpp>
#include <odelith/platform/register.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>

#if defined(__AVX__) && defined(__GNUC__) && !defined(ODELITH_PORTABLE)
#include <immintrin.h>
#elif defined(__SSE2__) && defined(__GNUC__) && !defined(ODELITH_PORTABLE)
#include <emmintrin.h>
#endif

// Functions of whole SIMD registers. The C library's vector functions serve where there are any:
// glibc's are within 4 ulp, and come with the libm that every program links. Elsewhere the
// templates compute lane by lane.
namespace odelith::detail {

/// The result of comparing registers, as one bit for each lane.
template <class Bits>
std::uint64_t lane_bits(const Bits& bits) {
#if defined(__SSE2__) && defined(__GNUC__) && !defined(ODELITH_PORTABLE)
    constexpr bool wide = sizeof(bits[0]) == sizeof(double);
#if defined(__AVX512F__)
    const auto whole = __builtin_bit_cast(__m512i, bits);
    return wide ? _mm512_test_epi64_mask(whole, whole) : _mm512_test_epi32_mask(whole, whole);
#elif defined(__AVX__)
    return static_cast<unsigned>(wide ? _mm256_movemask_pd(__builtin_bit_cast(Doubles, bits))
                                      : _mm256_movemask_ps(__builtin_bit_cast(Floats, bits)));
#else
    return static_cast<unsigned>(wide ? _mm_movemask_pd(__builtin_bit_cast(Doubles, bits))
                                      : _mm_movemask_ps(__builtin_bit_cast(Floats, bits)));
#endif
#else
    std::uint64_t set = 0;
    for (std::size_t lane = 0; lane < sizeof(bits) / sizeof(bits[0]); ++lane) {
        set |= std::uint64_t{bits[lane] != 0} << lane;
    }
    return set;
#endif
}

using Words = RegisterOf<double, register_bytes>::Unsigned;

/// The 64-bit products of the lower 32 bits of each lane.
inline Words register_multiply_halves(const Words& a, const Words& b) {
#if defined(__SSE2__) && defined(__GNUC__) && !defined(ODELITH_PORTABLE) &&                        \
    (defined(__AVX2__) || !defined(__AVX__))
#if defined(__AVX512F__)
    const auto product = _mm512_maskz_mul_epu32(0xff, __builtin_bit_cast(__m512i, a),
                                                __builtin_bit_cast(__m512i, b));
#elif defined(__AVX2__)
    const auto product =
        _mm256_mul_epu32(__builtin_bit_cast(__m256i, a), __builtin_bit_cast(__m256i, b));
#else
    const auto product =
        _mm_mul_epu32(__builtin_bit_cast(__m128i, a), __builtin_bit_cast(__m128i, b));
#endif
    return __builtin_bit_cast(Words, product);
#else
    constexpr std::uint64_t lower = 0xffff'ffff;
    return (a & lower) * (b & lower);
#endif
}

template <class Register, class Function>
Register lane_by_lane(Register x, Function function) {
    for (std::size_t lane = 0; lane < sizeof(x) / sizeof(x[0]); ++lane) {
        x[lane] = function(x[lane]);
    }
    return x;
}

template <class Register>
Register register_exp(Register x) {
    return lane_by_lane(x, [](auto value) { return std::exp(value); });
}
template <class Register>
Register register_log(Register x) {
    return lane_by_lane(x, [](auto value) { return std::log(value); });
}
template <class Register>
Register register_sqrt(Register x) {
    return lane_by_lane(x, [](auto value) { return std::sqrt(value); });
}
template <class Register>
Register register_sin(Register x) {
    return lane_by_lane(x, [](auto value) { return std::sin(value); });
}
template <class Register>
Register register_cos(Register x) {
    return lane_by_lane(x, [](auto value) { return std::cos(value); });
}
template <class Register>
Register register_tanh(Register x) {
    return lane_by_lane(x, [](auto value) { return std::tanh(value); });
}
template <class Register>
Register register_pow(Register base, Register exponent) {
    std::size_t lane = 0;
    return lane_by_lane(base, [&](auto value) { return std::pow(value, exponent[lane++]); });
}

#if defined(__GNUC__) && !defined(ODELITH_PORTABLE)

#if defined(__AVX512F__)
// The unmasked intrinsics make g++ 12 warn of an uninitialised value.
inline Doubles register_sqrt(Doubles x) { return _mm512_mask_sqrt_pd(x, 0xff, x); }
inline Floats register_sqrt(Floats x) { return _mm512_mask_sqrt_ps(x, 0xffff, x); }
#elif defined(__AVX__)
inline Doubles register_sqrt(Doubles x) { return _mm256_sqrt_pd(x); }
inline Floats register_sqrt(Floats x) { return _mm256_sqrt_ps(x); }
#elif defined(__SSE2__)
inline Doubles register_sqrt(Doubles x) { return _mm_sqrt_pd(x); }
inline Floats register_sqrt(Floats x) { return _mm_sqrt_ps(x); }
#endif

#if defined(__x86_64__) && defined(__LP64__) && defined(__GLIBC__) && __GLIBC_MINOR__ >= 22

// The names are those of the x86-64 vector function ABI.
#if defined(__AVX512F__)
#define ODELITH_DOUBLES(name) __asm__("_ZGVeN8" name)
#define ODELITH_FLOATS(name) __asm__("_ZGVeN16" name)
#elif defined(__AVX2__)
#define ODELITH_DOUBLES(name) __asm__("_ZGVdN4" name)
#define ODELITH_FLOATS(name) __asm__("_ZGVdN8" name)
#elif defined(__AVX__)
#define ODELITH_DOUBLES(name) __asm__("_ZGVcN4" name)
#define ODELITH_FLOATS(name) __asm__("_ZGVcN8" name)
#else
#define ODELITH_DOUBLES(name) __asm__("_ZGVbN2" name)
#define ODELITH_FLOATS(name) __asm__("_ZGVbN4" name)
#endif

[[gnu::const]] Doubles register_exp(Doubles x) noexcept ODELITH_DOUBLES("v_exp");
[[gnu::const]] Doubles register_log(Doubles x) noexcept ODELITH_DOUBLES("v_log");
[[gnu::const]] Doubles register_sin(Doubles x) noexcept ODELITH_DOUBLES("v_sin");
[[gnu::const]] Doubles register_cos(Doubles x) noexcept ODELITH_DOUBLES("v_cos");
[[gnu::const]] Doubles register_pow(Doubles base, Doubles exponent) noexcept
    ODELITH_DOUBLES("vv_pow");
[[gnu::const]] Floats register_exp(Floats x) noexcept ODELITH_FLOATS("v_expf");
[[gnu::const]] Floats register_log(Floats x) noexcept ODELITH_FLOATS("v_logf");
[[gnu::const]] Floats register_sin(Floats x) noexcept ODELITH_FLOATS("v_sinf");
[[gnu::const]] Floats register_cos(Floats x) noexcept ODELITH_FLOATS("v_cosf");
[[gnu::const]] Floats register_pow(Floats base, Floats exponent) noexcept ODELITH_FLOATS("vv_powf");
#if __GLIBC_MINOR__ >= 35
[[gnu::const]] Doubles register_tanh(Doubles x) noexcept ODELITH_DOUBLES("v_tanh");
[[gnu::const]] Floats register_tanh(Floats x) noexcept ODELITH_FLOATS("v_tanhf");
#endif

#undef ODELITH_DOUBLES
#undef ODELITH_FLOATS
#endif

#endif

} // namespace odelith::detail

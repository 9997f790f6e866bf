#pragma once

#include <odelith/platform/build_checks.hpp>

#include <concepts>
#include <cstddef>
#include <limits>
#include <type_traits>

// What g++ and clang do better than standard C++20, and the standard way for other compilers.
namespace odelith::detail {

/// MinGW can free a thread's variables before it runs their destructors.
#if defined(__MINGW32__) || defined(ODELITH_PORTABLE)
inline constexpr bool has_thread_destructors = false;
#else
inline constexpr bool has_thread_destructors = true;
#endif

#if defined(__GNUC__) && !defined(ODELITH_PORTABLE)

/// `std::isfinite` and `std::isnan` are not constexpr before C++23.
template <std::floating_point T>
constexpr bool is_finite_float(T value) {
    return __builtin_isfinite(value);
}

template <std::floating_point T>
constexpr bool is_nan_float(T value) {
    return __builtin_isnan(value);
}

/// The same value, as if it were new. Multiples of it are then recomputed in a loop, off its
/// critical path, instead of crowding the state out of the registers.
template <std::floating_point T>
constexpr T opaque(T value) {
    if (!std::is_constant_evaluated()) {
        __asm__ volatile("" : "+m"(value));
    }
    return value;
}

/// The same index. The compiler can then not count a loop's passes, so it makes no unrolled or
/// vectorised copies of the loop, which would slow a short one down.
inline std::size_t uncounted(std::size_t index) {
    __asm__("" : "+r"(index));
    return index;
}

/// Whether the optimiser has proved the value 0. It may not drop a product with 0 by itself.
template <std::floating_point T>
constexpr bool is_known_zero(T value) {
    return __builtin_constant_p(value == 0) && value == 0;
}

/// Does nothing at run time. Only the builtin spares g++ the generation of the unused code.
template <class Check>
constexpr void at_compile_time(Check check) {
    if (__builtin_is_constant_evaluated()) {
        check();
    }
}

#else

template <std::floating_point T>
constexpr bool is_finite_float(T value) {
    return value >= std::numeric_limits<T>::lowest() && value <= std::numeric_limits<T>::max();
}

template <std::floating_point T>
constexpr bool is_nan_float(T value) {
    return value != value; // NOLINT(misc-redundant-expression)
}

template <std::floating_point T>
constexpr T opaque(T value) {
    return value;
}

inline std::size_t uncounted(std::size_t index) { return index; }

template <std::floating_point T>
constexpr bool is_known_zero(T /*value*/) {
    return false;
}

template <class Check>
constexpr void at_compile_time(Check check) {
    if (std::is_constant_evaluated()) {
        check();
    }
}

#endif

} // namespace odelith::detail

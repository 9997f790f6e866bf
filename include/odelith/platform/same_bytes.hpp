#pragma once

#include <concepts>
#include <cstring>
#include <memory>
#include <type_traits>

namespace odelith::detail {

#if defined(__GNUC__) && !defined(__clang__) && !defined(ODELITH_PORTABLE)
inline constexpr bool can_clear_padding = true;

template <class T>
void clear_padding(T& object) {
    __builtin_clear_padding(std::addressof(object));
}
#else
inline constexpr bool can_clear_padding = false;

template <class T>
void clear_padding(T& /*object*/) {}
#endif

/// A copy need not have the padding of its original. Where that cannot be cleared, the answer may
/// be a false "no".
template <class T>
    requires std::is_trivially_copyable_v<T>
bool same_bytes(const T& a, const T& b) {
    const auto equal = [](const T& one, const T& other) {
        // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison)
        return std::memcmp(std::addressof(one), std::addressof(other), sizeof(T)) == 0;
    };
    if (equal(a, b)) {
        return true;
    }
    if constexpr (can_clear_padding && std::copy_constructible<T>) {
        T first = a;
        T second = b;
        clear_padding(first);
        clear_padding(second);
        return equal(first, second);
    } else {
        return false;
    }
}

} // namespace odelith::detail

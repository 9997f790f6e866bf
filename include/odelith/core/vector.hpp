#pragma once

#include <odelith/core/scalar.hpp>

#include <array>
#include <cstddef>
#include <type_traits>

namespace odelith {

/// A state with its fields laid out in a row. Steppers compute with these.
template <class T, std::size_t N>
struct Vector {
    using value_type = T;

    std::array<T, N> values;

    static constexpr std::size_t size() { return N; }
    constexpr T& operator[](std::size_t i) { return values[i]; }
    constexpr const T& operator[](std::size_t i) const { return values[i]; }
    constexpr auto begin() { return values.begin(); }
    constexpr auto end() { return values.end(); }
    constexpr auto begin() const { return values.begin(); }
    constexpr auto end() const { return values.end(); }

    /// The vector whose i-th entry is `entry(i)`.
    template <class Entry>
    static constexpr Vector generate(Entry entry) {
        Vector result; // NOLINT(cppcoreguidelines-pro-type-member-init)
#pragma GCC unroll 16
        for (std::size_t i = 0; i < N; ++i) {
            result[i] = entry(i);
        }
        return result;
    }

    static constexpr Vector filled(const T& value) {
        return generate([&](std::size_t /*i*/) -> T { return value; });
    }

    friend constexpr Vector operator+(const Vector& a, const Vector& b) {
        return generate([&](std::size_t i) -> T { return a[i] + b[i]; });
    }
    friend constexpr Vector operator-(const Vector& a, const Vector& b) {
        return generate([&](std::size_t i) -> T { return a[i] - b[i]; });
    }
    friend constexpr Vector operator-(const Vector& a) {
        return generate([&](std::size_t i) -> T { return -a[i]; });
    }
    friend constexpr Vector operator*(const T& factor, const Vector& a) {
        return generate([&](std::size_t i) -> T { return factor * a[i]; });
    }
    friend constexpr Vector operator*(const Vector& a, const T& factor) { return factor * a; }
    friend constexpr Vector operator/(const Vector& a, const T& divisor) {
        return generate([&](std::size_t i) -> T { return a[i] / divisor; });
    }
    constexpr Vector& operator+=(const Vector& other) { return *this = *this + other; }
    constexpr Vector& operator-=(const Vector& other) { return *this = *this - other; }

    friend constexpr bool operator==(const Vector&, const Vector&) = default;
};

namespace detail {

template <class T, std::size_t N>
struct Point {
    T t;
    Vector<T, N> x;
};

/// The index of the first NaN or infinity, or N.
template <Real T, std::size_t N>
constexpr std::size_t first_non_finite(const Vector<T, N>& x) {
    std::size_t i = 0;
    while (i < N && is_finite(x[i])) {
        ++i;
    }
    return i;
}

/// Runs in every step, so it takes one branch, and no entry waits for another to be tested.
template <Real T, std::size_t N>
constexpr bool all_finite(const Vector<T, N>& x) {
    if constexpr (std::floating_point<T> && N > 0) {
        constexpr std::size_t chains = N > 8 ? 8 : 1;
        auto zero_or_nan = Vector<T, chains>::generate([&](std::size_t i) -> T {
            return x[i] - x[i]; // NOLINT(misc-redundant-expression)
        });
#pragma GCC unroll 64
        for (std::size_t i = chains; i < N; ++i) {
            zero_or_nan[i % chains] *= x[i];
        }
#pragma GCC unroll 8
        for (std::size_t i = 1; i < chains; ++i) {
            zero_or_nan[0] += zero_or_nan[i];
        }
        return !__builtin_isnan(zero_or_nan[0]);
    } else {
        return first_non_finite(x) == N;
    }
}

template <Real T, std::size_t N>
constexpr T largest_magnitude(const Vector<T, N>& x) {
    T largest = 0;
    for (const T& value : x) {
        largest = magnitude(value) > largest ? magnitude(value) : largest;
    }
    return largest;
}

} // namespace detail
} // namespace odelith

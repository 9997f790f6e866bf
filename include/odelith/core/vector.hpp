#pragma once

#include <odelith/core/buffer.hpp>
#include <odelith/core/heap_array.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/platform/register.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <type_traits>

namespace odelith {
namespace detail {

/// A solve holds many vectors, so longer ones would overflow a small stack.
inline constexpr std::size_t longest_inline_vector = 256;
inline constexpr std::size_t largest_inline_matrix = 64;

/// Indices stay inline, since those of a tape must outlast compilation.
template <class T, std::size_t N>
inline constexpr bool on_heap = N == dynamic || (N > longest_inline_vector && Real<RealOf<T>>);

} // namespace detail

/// A state with its fields laid out in a row. Steppers compute with these. `N` is
/// `std::dynamic_extent` if the size is known only at run time.
template <class T, std::size_t N>
struct Vector {
    using value_type = T;

    std::conditional_t<
        N == detail::dynamic, detail::Buffer<T>,
        std::conditional_t<detail::on_heap<T, N>, detail::HeapArray<T, N>, std::array<T, N>>>
        values;

    static constexpr std::size_t size()
        requires(N != detail::dynamic)
    {
        return N;
    }
    [[nodiscard]] std::size_t size() const
        requires(N == detail::dynamic)
    {
        return values.size();
    }
    constexpr T& operator[](std::size_t i) { return values[i]; }
    constexpr const T& operator[](std::size_t i) const { return values[i]; }
    constexpr auto begin() { return values.begin(); }
    constexpr auto end() { return values.end(); }
    constexpr auto begin() const { return values.begin(); }
    constexpr auto end() const { return values.end(); }

    /// The vector whose i-th entry is `entry(i)`. `count` must be `N`, if that is a size.
    template <class Entry>
    static constexpr Vector generate([[maybe_unused]] std::size_t count, Entry entry)
        requires detail::on_heap<T, N>
    {
        if constexpr (N == detail::dynamic) {
            return {detail::Buffer<T>::generate(count, entry)};
        } else {
            return {detail::HeapArray<T, N>::generate(entry)};
        }
    }

    // An overload, since g++ before 14 copies a result that is declared in an inner block.
    template <class Entry>
    static constexpr Vector generate(std::size_t /*count*/, Entry entry)
        requires(!detail::on_heap<T, N>)
    {
        Vector result; // NOLINT(cppcoreguidelines-pro-type-member-init)
#pragma GCC unroll 16
        for (std::size_t i = 0; i < N; ++i) {
            result[i] = entry(i);
        }
        return result;
    }

    template <class Entry>
    static constexpr Vector generate(Entry entry) {
        static_assert(N != detail::dynamic, "odelith: with std::vector fields, say how long the "
                                            "vector is: generate(x.size(), entry)");
        return generate(N, entry);
    }

    static constexpr Vector constant(std::size_t count, const T& value) {
        return generate(count, [&](std::size_t /*i*/) -> T { return value; });
    }

    static constexpr Vector filled(const T& value) {
        static_assert(N != detail::dynamic, "odelith: with std::vector fields, say how long the "
                                            "vector is: constant(x.size(), value)");
        return constant(N, value);
    }

    static constexpr Vector zeros([[maybe_unused]] std::size_t count) {
        if constexpr (N == detail::dynamic) {
            return constant(count, T{});
        } else {
            return {};
        }
    }

    friend constexpr Vector operator+(const Vector& a, const Vector& b) {
        return generate(a.size(), [&](std::size_t i) -> T { return a[i] + b[i]; });
    }
    friend constexpr Vector operator-(const Vector& a, const Vector& b) {
        return generate(a.size(), [&](std::size_t i) -> T { return a[i] - b[i]; });
    }
    friend constexpr Vector operator-(const Vector& a) {
        return generate(a.size(), [&](std::size_t i) -> T { return -a[i]; });
    }
    friend constexpr Vector operator*(const T& factor, const Vector& a) {
        return generate(a.size(), [&](std::size_t i) -> T { return factor * a[i]; });
    }
    friend constexpr Vector operator*(const Vector& a, const T& factor) { return factor * a; }
    friend constexpr Vector operator/(const Vector& a, const T& divisor) {
        return generate(a.size(), [&](std::size_t i) -> T { return a[i] / divisor; });
    }
    constexpr Vector& operator+=(const Vector& other) { return *this = *this + other; }
    constexpr Vector& operator-=(const Vector& other) { return *this = *this - other; }

    friend constexpr bool operator==(const Vector& a, const Vector& b) {
        return a.values == b.values;
    }
};

namespace detail {

/// `inline_all`, but not for vectors on the heap, where it would gain little and compile slowly.
template <class T, std::size_t N, class Body>
constexpr auto inline_if_small(Body body) {
    if constexpr (on_heap<T, N>) {
        return body();
    } else {
        return inline_all<T>(body);
    }
}

template <class T, std::size_t N>
struct Point {
    T t;
    Vector<T, N> x;
};

/// A vector on the heap whose numbers have no value yet.
template <class T, std::size_t N>
constexpr Vector<T, N> unset_vector([[maybe_unused]] std::size_t size) {
    if constexpr (N == dynamic) {
        return {Buffer<T>(size)};
    } else {
        return {HeapArray<T, N>::unset()};
    }
}

/// `x = generate(entry)` with no second vector on the heap. `entry(i)` may read only entry i of x.
template <class T, std::size_t N, class Entry>
void update_entries(Vector<T, N>& x, Entry entry) {
    if constexpr (on_heap<T, N>) {
        fill_entries(&x[0], x.size(), entry);
    } else {
        x = Vector<T, N>::generate(entry);
    }
}

template <class T>
Vector<T, dynamic> leading(const Vector<T, dynamic>& x, std::size_t count) {
    return Vector<T, dynamic>::generate(count, [&](std::size_t i) -> T { return x[i]; });
}

template <class T, std::size_t N, std::size_t Count>
constexpr void set_zeros(std::array<Vector<T, N>, Count>& vectors, std::size_t size) {
    for (Vector<T, N>& each : vectors) {
        each = Vector<T, N>::zeros(size);
    }
}

/// For what a loop leaves behind. Seeing a few scalars stored side by side, a compiler would carry
/// them through the loop in one register, and shuffle them in and out of it at every step.
template <std::floating_point T, std::size_t N>
constexpr Vector<T, N> unpacked(const Vector<T, N>& x) {
    return Vector<T, N>::generate(x.size(),
                                  [&](std::size_t i) { return N <= 8 ? opaque(x[i]) : x[i]; });
}

/// The index of the first NaN or infinity, or the size.
template <Real T, std::size_t N>
constexpr std::size_t first_non_finite(const Vector<T, N>& x) {
    std::size_t i = 0;
    while (i < x.size() && is_finite(x[i])) {
        ++i;
    }
    return i;
}

template <class T, std::size_t N>
concept LongVector = N > 16 && (std::same_as<T, double> || std::same_as<T, float>);

/// The compiler may not reorder a sum, so it would add one entry after another.
template <class T, std::size_t N>
    requires LongVector<T, N>
T total(const Vector<T, N>& x) {
    using Register = typename RegisterOf<T, 16>::Type;
    constexpr std::size_t width = 16 / sizeof(T);
    Register sums[4]{}; // NOLINT(*-avoid-c-arrays): a template argument would drop the attribute
    const std::size_t registers = x.size() / width;
#pragma GCC unroll 8
    for (std::size_t first = 0; first < registers; first += 4) {
#pragma GCC unroll 4
        for (std::size_t r = 0; r < 4; ++r) {
            if (first + r < registers) {
                Register part;
                std::memcpy(static_cast<void*>(&part), &x[(first + r) * width], sizeof(part));
                sums[r] += part;
            }
        }
    }
    const Register all = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    T sum = 0;
    for (std::size_t i = 0; i < width; ++i) {
        sum += all[i] + (i < x.size() % width ? x[x.size() - 1 - i] : 0);
    }
    return sum;
}

/// The sum of `entry(i)` over a vector on the heap, in four parts that need not wait for each
/// other.
template <class T, class Entry>
T total(std::size_t size, Entry entry) {
    T sum = 0;
    std::size_t i = 0;
    if (size >= 8) {
        std::array<T, 4> parts{};
        for (; i + 4 <= size; i = uncounted(i + 4)) {
#pragma GCC unroll 4
            for (std::size_t k = 0; k < 4; ++k) {
                parts[k] += entry(i + k);
            }
        }
        sum = (parts[0] + parts[2]) + (parts[1] + parts[3]);
    }
    for (; i < size; i = uncounted(i + 1)) {
        sum += entry(i);
    }
    return sum;
}

/// Unlike a search, which ends early, this can use SIMD registers.
template <class Test>
constexpr std::size_t count_where(std::size_t size, Test test) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < size; ++i) {
        count += test(i) ? 1U : 0U;
    }
    return count;
}

/// Runs in every step, so it takes one branch.
template <Real T, std::size_t N>
constexpr bool all_finite(const Vector<T, N>& x) {
    if constexpr (LongVector<T, N> && on_heap<T, N>) {
        return std::is_constant_evaluated()
                   ? first_non_finite(x) == x.size()
                   : !is_nan_float(total<T>(x.size(), [&](std::size_t i) { return T(0) * x[i]; }));
    } else if constexpr (LongVector<T, N>) {
        return std::is_constant_evaluated() ? first_non_finite(x) == x.size()
                                            : !is_nan_float(total(T(0) * x));
    } else if constexpr (std::floating_point<T> && N > 0 && N != dynamic) {
        T zero_or_nan = x[0] - x[0]; // NOLINT(misc-redundant-expression)
#pragma GCC unroll 16
        for (std::size_t i = 1; i < N; ++i) {
            zero_or_nan *= x[i];
        }
        return !is_nan_float(zero_or_nan);
    } else {
        return first_non_finite(x) == x.size();
    }
}

template <Real T, std::size_t N>
constexpr T largest_magnitude(const Vector<T, N>& x) {
    // In parts that need not wait for each other.
    constexpr std::size_t count = N > 8 ? 4 : 1;
    std::array<T, count> parts{};
    const auto take = [](T& largest, const T& value) {
        const T size = value < -value ? T(-value) : value;
        largest = size > largest ? size : largest;
    };
    const std::size_t tail = x.size() - (x.size() % count);
    for (std::size_t i = 0; i < tail; i += count) {
#pragma GCC unroll 4
        for (std::size_t k = 0; k < count; ++k) {
            take(parts[k], x[i + k]);
        }
    }
    for (std::size_t i = tail; i < x.size(); ++i) {
        take(parts[0], x[i]);
    }
    for (std::size_t k = 1; k < count; ++k) {
        take(parts[0], parts[k]);
    }
    return parts[0];
}

} // namespace detail
} // namespace odelith

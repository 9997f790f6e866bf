#pragma once

#include <odelith/platform/builtins.hpp>
#include <odelith/platform/quiet_intrinsics.hpp>

#include <concepts>
#include <limits>
#include <type_traits>

namespace odelith {

/// A number type that a problem can be stated in: `float`, `double`, `long double` or a
/// fixed-precision Boost.Multiprecision float.
template <class T>
concept Real = std::numeric_limits<T>::is_specialized && !std::numeric_limits<T>::is_integer &&
               !std::numeric_limits<T>::is_exact;

namespace detail {

template <class T>
concept Arithmetic = std::is_arithmetic_v<T>;

/// Scalars that carry several reals (lanes, duals) name the real type as `Underlying`.
template <class T>
struct RealOfImpl {
    using Type = T;
};

template <class T>
    requires requires { typename T::Underlying; }
struct RealOfImpl<T> {
    using Type = typename T::Underlying;
};

template <class T>
using RealOf = typename RealOfImpl<T>::Type;

template <class C, class S>
concept ConstantFor = Arithmetic<C> || std::same_as<C, typename S::Underlying>;

/// One of the two is the scalar `S`, and the other is too, or is a plain constant.
template <class A, class B, class S>
concept Operands = (std::same_as<A, S> && (std::same_as<B, S> || ConstantFor<B, S>)) ||
                   (ConstantFor<A, S> && std::same_as<B, S>);

template <Real T>
constexpr T epsilon() {
    return std::numeric_limits<T>::epsilon();
}

template <Real T>
constexpr T magnitude(const T& value) {
    return value < 0 ? T(-value) : value;
}

template <Real T>
constexpr bool is_finite(const T& value) {
    if constexpr (std::floating_point<T>) {
        return detail::is_finite_float(value);
    } else {
        return magnitude(value) <= std::numeric_limits<T>::max();
    }
}

template <class Body>
[[gnu::flatten, gnu::noinline]] constexpr auto call_flattened(Body& body) {
    return body();
}

/// Runs a hot loop with all of its calls inlined, the model's `rhs` included, so that the state
/// stays in registers at -O2 too. Software floats would gain only compile time from that.
template <class T, class Body>
constexpr auto inline_all(Body body) {
    if constexpr (std::floating_point<RealOf<T>>) {
        return call_flattened(body);
    } else {
        return body();
    }
}

} // namespace detail
} // namespace odelith

#pragma once

#include <odelith/core/scalar.hpp>
#include <odelith/platform/vectorisable_math.hpp>

#include <cmath>
#include <concepts>
#include <type_traits>

namespace odelith {
namespace detail {

/// The number that an argument stands for: integers count as `double`, and a multiprecision
/// expression template is evaluated before the temporaries it refers to are gone.
template <class T>
struct EvaluatedImpl {
    using Type = std::conditional_t<std::is_integral_v<T>, double, T>;
};

template <class T>
    requires requires { typename T::result_type; }
struct EvaluatedImpl<T> {
    using Type = typename T::result_type;
};

template <class T>
using Evaluated = typename EvaluatedImpl<T>::Type;

template <class A, class B>
inline constexpr bool second_sets_the_type =
    std::is_integral_v<A> ||
    (Arithmetic<A> && (!Arithmetic<B> || std::same_as<B, long double> ||
                       (std::same_as<B, float> && std::same_as<A, double>)));

/// The model's scalar among two arguments, of which one may be a plain constant.
template <class A, class B>
using Mixed = Evaluated<std::conditional_t<second_sets_the_type<A, B>, B, A>>;

template <class T>
constexpr auto is_nan(const T& x) {
    return x != x; // NOLINT(misc-redundant-expression)
}

/// Whether a condition holds, or holds in any of its lanes.
template <class Condition>
constexpr bool anywhere(const Condition& condition) {
    if constexpr (requires { condition.lanes(); }) {
        return condition.lanes() != 0;
    } else {
        return condition;
    }
}

/// What `abs`, `min` and `max` compare. They never jump, so a dual number need not know of it.
template <class T>
constexpr const auto& compared(const T& x) {
    if constexpr (requires { x.partials; }) {
        return x.value;
    } else {
        return x;
    }
}

} // namespace detail

template <class T>
constexpr detail::Evaluated<T> exp(const T& x) {
    if constexpr (std::same_as<T, double>) {
        return detail::vectorisable::exp(x);
    } else {
        using std::exp;
        return exp(detail::Evaluated<T>(x));
    }
}

template <class T>
constexpr detail::Evaluated<T> log(const T& x) {
    if constexpr (std::same_as<T, double>) {
        return detail::vectorisable::log(x);
    } else {
        using std::log;
        return log(detail::Evaluated<T>(x));
    }
}

template <class T>
constexpr detail::Evaluated<T> sqrt(const T& x) {
    using std::sqrt;
    return sqrt(detail::Evaluated<T>(x));
}

template <class T>
constexpr detail::Evaluated<T> sin(const T& x) {
    if constexpr (std::same_as<T, double>) {
        return detail::vectorisable::sin(x);
    } else {
        using std::sin;
        return sin(detail::Evaluated<T>(x));
    }
}

template <class T>
constexpr detail::Evaluated<T> cos(const T& x) {
    if constexpr (std::same_as<T, double>) {
        return detail::vectorisable::cos(x);
    } else {
        using std::cos;
        return cos(detail::Evaluated<T>(x));
    }
}

template <class T>
constexpr detail::Evaluated<T> tanh(const T& x) {
    using std::tanh;
    return tanh(detail::Evaluated<T>(x));
}

template <class A, class B>
constexpr detail::Mixed<A, B> pow(const A& base, const B& exponent) {
    using std::pow;
    using T = detail::Mixed<A, B>;
    return pow(static_cast<T>(base), static_cast<T>(exponent));
}

/// `a` where the condition holds and `b` elsewhere. Both are evaluated.
template <class Condition, class A, class B>
constexpr auto where(const Condition& condition, const A& a, const B& b) {
    if constexpr (requires { typename Condition::Selected; }) {
        using T = typename Condition::Selected;
        return condition.select(T(a), T(b));
    } else {
        using T = detail::Mixed<A, B>;
        return condition ? static_cast<T>(a) : static_cast<T>(b);
    }
}

template <class T>
constexpr detail::Evaluated<T> abs(const T& x) {
    using Value = detail::Evaluated<T>;
    if constexpr (std::floating_point<Value>) {
        if (!std::is_constant_evaluated()) {
            return std::abs(static_cast<Value>(x));
        }
    } else if constexpr (requires { x.magnitude(); }) {
        return x.magnitude();
    }
    const auto value = static_cast<Value>(x);
    return odelith::where(detail::compared(value) < 0, -value, value);
}

/// The smaller argument. A NaN in either is passed on, so that it cannot hide a failure.
template <class A, class B>
constexpr detail::Mixed<A, B> min(const A& a, const B& b) {
    using T = detail::Mixed<A, B>;
    const auto x = static_cast<T>(a);
    const auto y = static_cast<T>(b);
    return odelith::where(detail::compared(y) < detail::compared(x) || detail::is_nan(y), y, x);
}

/// The larger argument. A NaN in either is passed on, so that it cannot hide a failure.
template <class A, class B>
constexpr detail::Mixed<A, B> max(const A& a, const B& b) {
    using T = detail::Mixed<A, B>;
    const auto x = static_cast<T>(a);
    const auto y = static_cast<T>(b);
    return odelith::where(detail::compared(x) < detail::compared(y) || detail::is_nan(y), y, x);
}

} // namespace odelith

#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/scalars/tape.hpp>

#include <cmath>
#include <concepts>
#include <cstddef>
#include <initializer_list>

// The arithmetic that a tape's operations stand for.
namespace odelith::detail {

/// For a pack expansion over all nodes, which is too long for a fold expression in clang.
using InOrder = std::initializer_list<int>;

template <Op Operation, class T>
constexpr T arithmetic(const T& a, [[maybe_unused]] const T& b, [[maybe_unused]] const T& c) {
    if constexpr (Operation == Op::add) {
        return a + b;
    } else if constexpr (Operation == Op::subtract) {
        return a - b;
    } else if constexpr (Operation == Op::negate) {
        return -a;
    } else if constexpr (Operation == Op::multiply) {
        return a * b;
    } else if constexpr (Operation == Op::reciprocal) {
        return 1 / a;
    } else if constexpr (Operation == Op::divide) {
        return a * c;
    } else {
        return odelith::where(c != 0, a, b);
    }
}

template <Op Operation, class T>
constexpr T function(const T& a, [[maybe_unused]] const T& exponent) {
    // The compiler merges the standard sine and cosine of one angle into one call.
    using std::cos, std::exp, std::log, std::sin;
    if constexpr (Operation == Op::exp) {
        return exp(a);
    } else if constexpr (Operation == Op::log) {
        return log(a);
    } else if constexpr (Operation == Op::sqrt) {
        return odelith::sqrt(a);
    } else if constexpr (Operation == Op::sin) {
        return sin(a);
    } else if constexpr (Operation == Op::cos) {
        return cos(a);
    } else if constexpr (Operation == Op::tanh) {
        return odelith::tanh(a);
    } else {
        if constexpr (std::floating_point<T>) {
            // A root takes a third of the time, and all that follows waits for it.
            if (const T size = odelith::abs(exponent); size == T(0.5) || size == T(1.5)) {
                const T power = (size == T(0.5) ? 1 : a) * odelith::sqrt(a);
                return exponent < 0 ? 1 / power : power;
            }
        }
        return odelith::pow(a, exponent);
    }
}

/// `a`, `b` and `c` are the values of the node's operands, and are read only if it has them.
template <Op Operation, std::size_t Index, class Constants, class T, std::size_t N>
constexpr T node_value([[maybe_unused]] const Constants& constants,
                       [[maybe_unused]] const Point<T, N>& at, [[maybe_unused]] const T& a,
                       [[maybe_unused]] const T& b, [[maybe_unused]] const T& c) {
    if constexpr (Operation == Op::state) {
        return at.x[Index];
    } else if constexpr (Operation == Op::time) {
        return at.t;
    } else if constexpr (Operation == Op::constant) {
        return constants.values[Index];
    } else if constexpr (Operation >= Op::exp) {
        return function<Operation>(a, c);
    } else {
        return arithmetic<Operation>(a, b, c);
    }
}

} // namespace odelith::detail

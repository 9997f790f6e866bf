#pragma once

#include <cmath>
#include <cstddef>

// Steppers as a user would write them.
namespace support {

struct OwnEuler {
    static constexpr int order = 1;

    template <class F, class T, class X>
    X step(F& f, const T& t, const X& x, const T& h) const {
        return x + (h * f(t, x));
    }
};

struct OwnMidpoint {
    static constexpr int order = 2;

    template <class F, class T, class X>
    X step(F& f, const T& t, const X& x, const T& h) const {
        const T half = h / 2;
        return x + (h * f(T(t + half), x + (half * f(t, x))));
    }
};

/// Keeps all that it steps above 0: by an exponential, or by taking each loss at the new value.
template <bool Smooth>
struct Positive {
    static constexpr int order = 1;

    template <class F, class X>
    X step(F& f, double t, const X& x, double h) const {
        const X change = h * f(t, x);
        return X::generate([&](std::size_t i) {
            if (Smooth) {
                return x[i] * std::exp(change[i] / x[i]);
            }
            return change[i] < 0 ? x[i] * x[i] / (x[i] - change[i]) : x[i] + change[i];
        });
    }
};

} // namespace support

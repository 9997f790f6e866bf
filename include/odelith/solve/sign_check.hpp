#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/small_value_monitor.hpp>

#include <cstddef>
#include <limits>

// Warns of a fixed step that takes a compartment below 0 where the model would not.
namespace odelith::detail {

/// It serves lanes too.
template <class T, std::size_t N>
constexpr auto any_below(const Vector<T, N>& x, const T& level) {
    if constexpr (LongVector<T, N>) {
        return count_where(x.size(), [&](std::size_t i) { return x[i] < level; }) != 0;
    }
    T lowest = x[0];
#pragma GCC unroll 16
    for (std::size_t i = 1, count = x.size(); i < count; ++i) {
        lowest = odelith::where(x[i] < lowest, x[i], lowest);
    }
    return lowest < level;
}

template <class T>
constexpr T no_level() {
    return -std::numeric_limits<T>::max();
}

/// What counts as negative in a run from this state. Nothing does if it starts so.
template <class T, std::size_t N>
constexpr T negative_level(const Vector<T, N>& start) {
    return any_below(start, T(0)) ? no_level<T>()
                                  : T(-4096 * epsilon<T>() * largest_magnitude(start));
}

/// The first compartment that has changed its sign since `start`, although all its flows are
/// proportional to itself and so cannot do that; or the size.
template <class F, class T, std::size_t N>
std::size_t crossed_invariant_zero(F& f, const Point<T, N>& start, const Point<T, N>& now) {
    const Vector<T, N> slope = f(now.t, now.x);
    for (std::size_t i = 0; i < slope.size(); ++i) {
        bool invariant = now.x[i] < 0 && start.x[i] > 0 && slope[i] != 0;
        for (int k = 0; k < 100 && invariant; ++k) {
            Vector<T, N> x = k % 2 == 0 ? start.x : now.x;
            x[i] = 0;
            invariant = f(T(start.t + ((now.t - start.t) * static_cast<T>(k) / 100)), x)[i] == 0;
        }
        if (invariant) {
            return i;
        }
    }
    return slope.size();
}

/// For the first step of a segment that is seen to end below 0. It need not be the one that
/// crossed.
template <class State, class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] void check_overshoot(F f, const Point<T, N>& start,
                                                  const StepEnds<T, N>& step, Warnings& warnings) {
    if (warnings.has(WarningCode::negative) || !all_finite(step.to.x)) {
        return;
    }
    const std::size_t i =
        any_below(step.from.x, T(0))
            ? crossed_invariant_zero(f, start, step.to)
            : SmallValueMonitor<State>(start.x.size()).wrongly_negative(f, step.from, step.to);
    if (i < step.to.x.size()) {
        warnings.add(WarningCode::negative,
                     "{} is {:.3g} at t = {:.13g}. Numerical error took it below 0, not the model. "
                     "Take a shorter step, or an adaptive method",
                     f.name(i), to_double(step.to.x[i]), to_double(step.to.t));
    }
}

} // namespace odelith::detail

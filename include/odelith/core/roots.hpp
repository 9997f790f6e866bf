#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/scalar.hpp>

namespace odelith::detail {

template <Real T>
struct Reading {
    T at;
    T value;
};

/// Where `g` falls to 0 between `before`, at which it is above 0, and `after`, at which it is not.
/// The result is a point where it has fallen, within rounding of one where it has not.
///
/// This is the Illinois variant of false position, with a bisection whenever three of its steps
/// fail to halve the bracket.
template <Real T, class Function>
constexpr T find_root(Function g, Reading<T> before, Reading<T> after) {
    const T floor = epsilon<T>() * epsilon<T>() * magnitude(T(after.at - before.at));
    T earlier_width = 2 * (after.at - before.at);
    int moved = 0;
    for (int iteration = 0;; ++iteration) {
        const T width = after.at - before.at;
        const T rounding = (epsilon<T>() * max(magnitude(before.at), magnitude(after.at))) + floor;
        const T least = rounding / magnitude(width);
        if (!(least < T(0.5))) {
            return after.at;
        }
        T share = before.value / (before.value - after.value);
        if (iteration % 4 == 3) {
            share = width / earlier_width > T(0.5) ? T(0.5) : share;
            earlier_width = width;
        }
        share = is_finite(share) ? min(max(share, least), 1 - least) : T(0.5);
        const T t = before.at + (share * width);
        if (t == before.at || t == after.at) {
            return after.at;
        }
        const T value = g(t);
        const int side = value > 0 ? 1 : -1;
        (side > 0 ? before : after) = {t, value};
        if (side == moved) {
            (side > 0 ? after : before).value /= 2;
        }
        moved = side;
    }
}

} // namespace odelith::detail

#pragma once

#include <limits>

namespace odelith::detail::stability {

/// The first step at which `stable(h)` fails, for rates up to `fastest`, by ever longer steps and
/// then bisection. If one of the rates `swings` without damping, a method may make it grow at any
/// step, yet by less than rounding at short ones.
template <class Stable>
constexpr double scan_steps(const Stable& stable, double fastest, bool swings) {
    double low = 0;
    double high = (swings ? 0.1 : 0.01) / fastest;
    while (stable(high)) {
        low = high;
        high *= high * fastest < 100 ? 1.03 : 1.5;
        if (high * fastest > 1e6) {
            return std::numeric_limits<double>::infinity();
        }
    }
    for (int halving = 0; halving < 55 && (low > 0 || !swings); ++halving) {
        const double middle = (low + high) / 2;
        (stable(middle) ? low : high) = middle;
    }
    return low * fastest < 1e-8 ? 0 : low;
}

} // namespace odelith::detail::stability

#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/known_slope.hpp>
#include <odelith/methods/traits.hpp>

#include <cstddef>

namespace odelith::detail {

/// A method whose steps take no compartment below 0.
template <class Method>
concept KeepsPositive = requires { requires Method::keeps_positive; };

/// 1 / (2^order - 1), without overflow at any order.
template <Real R>
constexpr R extrapolation_weight(int order) {
    R share = 1;
    for (int k = 0; k < order; ++k) {
        share /= 2;
    }
    return share / (1 - share);
}

/// `x + correction`, with as much of the correction as leaves each compartment half of its value.
/// One share for all keeps every conserved sum.
template <class T, std::size_t N>
constexpr Vector<T, N> corrected_above_zero(const Vector<T, N>& x, const Vector<T, N>& correction) {
    // A compartment that has died out must not hold the others back.
    const T rounding = epsilon<T>() * largest_magnitude(x);
    T share = 1;
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (x[i] >= 0 && correction[i] < -rounding) {
            share = min(share, T(x[i] / (-2 * correction[i])));
        }
    }
    return Vector<T, N>::generate(x.size(), [&](std::size_t i) -> T {
        const T corrected = x[i] + (share * correction[i]);
        return x[i] >= 0 && corrected < x[i] / 2 ? T(x[i] / 2) : corrected;
    });
}

/// One step of `Method`, taken whole and in two halves. `core` is the method itself, or anything
/// else with its `step`.
template <class Method, class T, std::size_t N>
struct StepDoubling {
    using X = Vector<T, N>;

    X whole{};
    X middle{};
    X halves{};
    KnownSlope<T, N> at_middle{};

    template <class Core, class F>
    static constexpr X step(Core& core, F& f, KnownSlope<T, N>& from, const T& h) {
        const auto take = [&](auto& system) -> X { return core.step(system, from.t, *from.x, h); };
        if constexpr (!Implicit<Method> && requires { f.work(); }) {
            return with_slopes(f, from, take);
        } else {
            return take(f);
        }
    }

    template <class Core, class F>
    constexpr void take(Core& core, F& f, KnownSlope<T, N>& start, const T& h) {
        const T half = h / 2;
        whole = step(core, f, start, h);
        middle = is_unsolved(whole) ? whole : step(core, f, start, half);
        at_middle.t = start.t + half;
        at_middle.x = &middle;
        halves = is_unsolved(middle) ? middle : step(core, f, at_middle, half);
    }

    /// The halves err 2^order times less than the whole, so the difference tells their error
    /// (Hairer, Norsett and Wanner, section II.4).
    [[nodiscard]] constexpr X extrapolated() const {
        const X correction = T(extrapolation_weight<RealOf<T>>(Method::order)) * (halves - whole);
        if constexpr (KeepsPositive<Method>) {
            return corrected_above_zero(halves, correction);
        } else {
            return halves + correction;
        }
    }

  private:
    /// A further step would be wasted, and would hide why this one failed.
    static constexpr bool is_unsolved([[maybe_unused]] const X& x) {
        if constexpr (Implicit<Method> && Real<T>) {
            return !all_finite(x);
        } else {
            return false;
        }
    }
};

} // namespace odelith::detail

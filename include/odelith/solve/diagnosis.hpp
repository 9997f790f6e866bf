#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/spectral_radius.hpp>

#include <cstddef>
#include <string>

// Finds out why a run failed. This probes a copy of the system, so statistics count none of it.
namespace odelith::detail {

inline constexpr const char* non_finite_causes =
    "Look in its rhs for a division by 0, or the root or logarithm of a negative number";

template <class F, class T, std::size_t N>
double fastest_rate(F f, const Point<T, N>& at) {
    return SpectralRadius<T, N>().measure(f, at, f(at.t, at.x), 24);
}

/// NaN spreads through the stages of a step, so the compartment to name is the one whose slope
/// goes bad first.
template <class F, class T, std::size_t N>
std::size_t first_to_fail(F f, const Point<T, N>& from, const T& h, const Vector<T, N>& result) {
    Vector<T, N> slope = f(from.t, from.x);
    for (int halves = 1; halves <= 2 && all_finite(slope); ++halves) {
        const T part = h * static_cast<T>(halves) / 2;
        slope = f(T(from.t + part), from.x + (part * slope));
    }
    return first_non_finite(all_finite(slope) ? result : slope);
}

/// Explains a fixed step from `from` whose result is not finite. `reach` is the step raised to
/// the problem's order, which is what a rate is compared with.
template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure
explain_non_finite(F f, const Point<T, N>& start, const Point<T, N>& from, const T& h,
                   const T& reach, const Vector<T, N>& result) {
    const std::string name = f.name(first_to_fail(f, from, h, result));
    const double t = to_double(from.t);
    const double step = to_double(magnitude(h));
    const bool huge = largest_magnitude(from.x) > 1000 * (1 + largest_magnitude(start.x));

    // By the end the state may be garbage, and a stiff term may be 0 at the very start.
    const Point<T, N> early{.t = start.t, .x = start.x + (reach * f(start.t, start.x))};
    for (const Point<T, N>* probe : {&start, &early, &from}) {
        const double rate = fastest_rate(f, *probe);
        if (huge && rate * to_double(reach) < -0.5) {
            return fail(ErrorCode::stiff,
                        "{} overflowed in the step from t = {:.13g}. The problem looks stiff: near "
                        "t = {:.13g} it decays at a rate of about {:.2g}, too fast for an explicit "
                        "step of {:.9g}. Take a much shorter step, or a stiff method",
                        name, t, to_double(probe->t), magnitude(rate), step);
        }
    }
    if (huge) {
        return fail(
            ErrorCode::non_finite,
            "{} stopped being finite in the step from t = {:.13g}, after the state had grown "
            "to {:.3g}. Either the solution has no bound, or the problem is stiff and the "
            "step of {:.9g} is too long: try a shorter one",
            name, t, to_double(largest_magnitude(from.x)), step);
    }
    return fail(ErrorCode::non_finite,
                "{} stopped being finite in the step from t = {:.13g}. {}; if the step of {:.9g} "
                "overshot into such values, try a shorter one",
                name, t, non_finite_causes, step);
}

/// The same for an implicit method, which gives NaN if it finds no solution of its equations.
template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure explain_unsolved(F f, const Point<T, N>& from, const T& h,
                                                      const Vector<T, N>& result) {
    return fail(ErrorCode::non_finite,
                "the implicit step of {:.9g} from t = {:.13g} found no finite value of {}. "
                "Newton's method may not converge in so long a step, so try a shorter one. {}",
                to_double(magnitude(h)), to_double(from.t),
                f.name(first_to_fail(f, from, h, result)), non_finite_causes);
}

template <class State, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure non_finite_between(const Point<T, N>& point,
                                                        const State& like) {
    return fail(
        ErrorCode::non_finite,
        "{} is not finite when interpolated at t = {:.13g}, though it is at the steps around "
        "it. Look for a singularity of its rhs there",
        field_name(like, first_non_finite(point.x)), to_double(point.t));
}

} // namespace odelith::detail

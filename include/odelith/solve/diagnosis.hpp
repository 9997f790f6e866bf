#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>

#include <cstddef>
#include <string>

// Finds out why a run failed. This probes a copy of the system, so statistics count none of it.
namespace odelith::detail {

/// The dominant eigenvalue of the Jacobian by power iteration on differences of f: its size, with
/// the sign of its real part. 0 where that cannot be told.
template <class F, class T, std::size_t N>
double fastest_rate(F f, const Point<T, N>& at) {
    const Vector<T, N> slope = f(at.t, at.x);
    const T size = largest_magnitude(at.x);
    const T nudge = odelith::sqrt(epsilon<T>()) * (size > 0 ? size : T(1));
    auto direction =
        Vector<T, N>::generate([](std::size_t i) -> T { return T(1) / static_cast<T>(i + 1); });
    T rate = 0;
    for (int iteration = 0; iteration < 24; ++iteration) {
        const Vector<T, N> image = (f(at.t, at.x + (nudge * direction)) - slope) / nudge;
        const T growth = largest_magnitude(image);
        if (!all_finite(image) || growth == 0) {
            return 0;
        }
        T alignment = 0;
        for (std::size_t i = 0; i < N; ++i) {
            alignment += direction[i] * image[i] / growth;
        }
        rate = alignment < 0 ? T(-growth) : growth;
        direction = image / growth;
    }
    return shown(rate);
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
    const std::string name = field_names<typename F::State>()[first_to_fail(f, from, h, result)];
    const double t = shown(from.t);
    const double step = shown(magnitude(h));
    const bool huge = largest_magnitude(from.x) > 1000 * (1 + largest_magnitude(start.x));

    // By the end the state may be garbage, and a stiff term may be 0 at the very start.
    const Point<T, N> early{.t = start.t, .x = start.x + (reach * f(start.t, start.x))};
    for (const Point<T, N>* probe : {&start, &early, &from}) {
        const double rate = fastest_rate(f, *probe);
        if (huge && rate * shown(reach) < -0.5) {
            return fail(ErrorCode::stiff,
                        "{} overflowed in the step from t = {:.9g}. The problem looks stiff: near "
                        "t = {:.9g} it decays at a rate of about {:.2g}, too fast for an explicit "
                        "step of {:.9g}. Take a much shorter step, or rescale the model",
                        name, t, shown(probe->t), magnitude(rate), step);
        }
    }
    if (huge) {
        return fail(
            ErrorCode::non_finite,
            "{} stopped being finite in the step from t = {:.9g}, after the state had grown "
            "to {:.3g}. Either the solution has no bound, or the problem is stiff and the "
            "step of {:.9g} is too long: try a shorter one",
            name, t, shown(largest_magnitude(from.x)), step);
    }
    return fail(ErrorCode::non_finite,
                "{} stopped being finite in the step from t = {:.9g}. Look in its rhs for a "
                "division by 0, or the root or logarithm of a negative number; if the step of "
                "{:.9g} overshot into such values, try a shorter one",
                name, t, step);
}

template <class State, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure non_finite_between(const Point<T, N>& point) {
    return fail(
        ErrorCode::non_finite,
        "{} is not finite when interpolated at t = {:.9g}, though it is at the steps around "
        "it. Look for a singularity of its rhs there",
        field_names<State>()[first_non_finite(point.x)], shown(point.t));
}

} // namespace odelith::detail

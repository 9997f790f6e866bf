#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/extrapolation/step_doubling.hpp>
#include <odelith/methods/runge_kutta/extrapolated_midpoint.hpp>
#include <odelith/methods/stiff/spectral_radius.hpp>
#include <odelith/methods/traits.hpp>

#include <cmath>
#include <cstddef>

// With a false order, extrapolation removes no error, and a run misses its tolerance by far. So an
// order that nothing has verified is measured, on a copy of the system that statistics do not
// count.
namespace odelith::detail {

template <class Method>
inline constexpr bool has_unverified_order =
    !steps_any_system<Method> && !requires { Method::is_adaptive; };

/// The order at which the error of single steps falls, from `length` down to rounding. It is the
/// stated one unless another is beyond doubt, and matters at steps of `used` or less.
template <class Method, class F, class T, std::size_t N>
int observed_order(const Method& method, F& f, const Point<T, N>& from, T length, const T& used) {
    const ExtrapolatedMidpoint<Method::order + (Method::order % 2)> reference;
    KnownSlope<T, N> start{.t = from.t, .x = &from.x};
    int order = Method::order;
    int agreeing = 0;
    double before = 0;
    for (int halvings = 0; halvings < 20; ++halvings, length /= 2) {
        const Vector<T, N> right = reference.step(f, from.t, from.x, length);
        const Vector<T, N> x = StepDoubling<Method, T, N>::step(method, f, start, length);
        const double error = to_double(largest_magnitude(x - right));
        if (!all_finite(x - right) ||
            error <= to_double(T(200 * epsilon<T>() * largest_magnitude(right)))) {
            break;
        }
        if (halvings > 0) {
            const double seen = std::log2(before / error) - 1;
            if (seen > Method::order - 0.5 && magnitude(length) < magnitude(used)) {
                return Method::order;
            }
            const auto nearest = static_cast<int>(std::lround(seen));
            agreeing = magnitude(seen - nearest) > 0.2 ? 0 : 1 + (nearest == order ? agreeing : 0);
            order = nearest;
        }
        before = error;
    }
    return agreeing >= 3 ? order : Method::order;
}

/// Fails if the method has a lower order than it states, near a step of `h` from this point.
template <class Method, class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure check_stated_order(const Method& method, F f,
                                                        const Point<T, N>& from, const T& h) {
    // In a step that does not resolve the fastest rate, even a good method loses order.
    const double rate = magnitude(SpectralRadius<T, N>().measure(f, from, f(from.t, from.x), 6));
    const T room = h > 0 ? T(f.window().latest - from.t) : T(from.t - f.window().earliest);
    const T length = h * static_cast<T>(min(min(4.0, to_double(T(room / magnitude(h)))),
                                            1 / max(rate * to_double(magnitude(h)), 0.25)));
    const int order = observed_order(method, f, from, length, h);
    if (order >= Method::order) {
        return {};
    }
    // So does a step from a point where rhs is not smooth, which a second point rules out.
    const T half = length / 2;
    const Point<T, N> next{
        from.t + half,
        ExtrapolatedMidpoint<Method::order + (Method::order % 2)>().step(f, from.t, from.x, half)};
    if (observed_order(method, f, next, half, h) >= Method::order) {
        return {};
    }
    if (order < 1) {
        return fail(ErrorCode::invalid_input,
                    "the method in Richardson does not follow this model's rhs near t = {:.6g}, "
                    "however short its step. Look for a mistake in its formula",
                    to_double(from.t));
    }
    return fail(ErrorCode::invalid_input,
                "the method in Richardson states order {}, but near t = {:.6g} it has order {}, so "
                "the tolerance would be missed. Correct its formula, or its `order`",
                int{Method::order}, to_double(from.t), order);
}

} // namespace odelith::detail

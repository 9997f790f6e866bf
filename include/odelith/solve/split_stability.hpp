#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/splitting/part_system.hpp>
#include <odelith/methods/splitting/split.hpp>
#include <odelith/methods/stiff/dominant_eigenvalue.hpp>
#include <odelith/solve/stability_check.hpp>

#include <cmath>
#include <cstddef>

// The test for an unstable fixed step, for methods that take a model in parts.
namespace odelith::detail {

/// The fastest rate of a model may be in a part that is taken implicitly, and hide one that is too
/// fast for an explicit method. So each part is asked for its own.
template <std::size_t I = 0, class Steps, class F, class T, std::size_t N>
double unstable_rate_of_parts(const Steps& steps, F& f, const Point<T, N>& from, const T& h) {
    using X = Vector<T, N>;
    constexpr bool whole = I == part_count<typename F::Model>;
    const auto scaled = [&](const X& x) -> X {
        if constexpr (whole) {
            return h * f(from.t, x);
        } else {
            return h * part_slope<I>(f, from.t, x);
        }
    };
    const auto step = [&](const X& x) -> X { return steps.step(f, from.t, x, h); };
    DominantEigenvalue<T, N> search;
    const Eigenvalue z = search.of(scaled, from.x, 24);
    // Another part may bring true growth, and the step need not share the model's eigenvectors.
    const double allowed = 1.001 * std::exp(max(z.real, 0));
    if (z.modulus() > 1 && search.along_same_vector(step, from.x).modulus() > allowed &&
        search.of(step, from.x, 24).modulus() > allowed) {
        return z.modulus() / to_double(magnitude(h));
    }
    if constexpr (whole) {
        return 0;
    } else {
        return unstable_rate_of_parts<I + 1>(steps, f, from, h);
    }
}

template <class P, class Method, class F, class T, std::size_t N>
    requires Method::is_split
double unstable_rate(const P& /*problem*/, const Method& method, F& f, const Point<T, N>& from,
                     const T& h) {
    if constexpr (requires { steps_of(method); }) {
        return unstable_rate_of_parts(steps_of(method), f, from, h);
    } else {
        return unstable_rate_of_parts(method, f, from, h);
    }
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>

#include <concepts>
#include <cstddef>

namespace odelith::detail {

template <class Solver, class X>
concept Factored = requires(const Solver lu, X x) {
    { lu.solve(x) } -> std::same_as<X>;
};

/// The error of a step's dense output at the share `s` of it, from how far the polynomial fails the
/// equation there. A stiff method lands on a fast compartment's slow course however long its step,
/// so an estimate at the step's end would let the values in between be anything.
template <class F, class T, std::size_t N, class Polynomial, Factored<Vector<T, N>> Solver>
Vector<T, N> interior_error(F& f, const Point<T, N>& from, const Polynomial& dense, const T& s,
                            const Solver& lu) {
    return lu.solve(f(T(from.t + (s * dense.h)), from.x + dense.change(s)) -
                    mass_times(f, dense.slope(s)));
}

} // namespace odelith::detail

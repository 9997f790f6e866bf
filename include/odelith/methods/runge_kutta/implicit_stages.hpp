#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/runge_kutta/coupled_stages.hpp>
#include <odelith/methods/runge_kutta/diagonal_stages.hpp>
#include <odelith/methods/runge_kutta/implicit_layout.hpp>
#include <odelith/methods/runge_kutta/sampled_stability.hpp>

#include <cstddef>
#include <type_traits>

namespace odelith::detail {

template <const auto& Tab, class Jacobian, class T, std::size_t N, class Tape, bool HasMass>
using ImplicitStages = std::conditional_t<implicit_range<Tab>.is_coupled,
                                          CoupledStages<Tab, Jacobian, T, N, Tape, HasMass>,
                                          DiagonalStages<Tab, Jacobian, T, N, Tape, HasMass>>;

/// Whether the fast compartments are taken out of the error estimate (Hosea and Shampine, Applied
/// Numerical Mathematics 20, 1996). Only a stiffly accurate step has no error in them to hide.
template <const auto& Tab>
constexpr bool filters_estimate() {
    if constexpr (implicit_range<Tab>.is_coupled) {
        return is_stiffly_accurate(Tab) &&
               !coupled_basis<Tab>.real[coupled_basis<Tab>.largest].is_zero();
    } else {
        return is_stiffly_accurate(Tab);
    }
}

/// By how much the filter may lower an estimate. Where the embedded method is the worse one, slow
/// compartments are far better than their estimate, but fast ones are not, so they need a margin.
/// With stages of first order that would cost too many steps.
template <const auto& Tab>
constexpr double largest_filter_gain() {
    bool margin = runge_kutta_order(Tab.a, Tab.embedded) < runge_kutta_order(Tab.a, Tab.b);
    for (std::size_t i = 0; i < Tab.stages; ++i) {
        auto defect = Tab.c[i].template as<long double>();
        defect *= defect / 2;
        for (std::size_t j = 0; j < Tab.stages; ++j) {
            defect -= Tab.a[i][j].template as<long double>() * Tab.c[j].template as<long double>();
        }
        margin = margin && magnitude(defect) < 1e-10L;
    }
    return margin ? 100 : 3;
}

/// Whether an adaptive step is interpolated by a polynomial, and not by a shorter step. Only the
/// slope of a damped implicit stage is accurate in fast compartments, and a cubic only up to
/// order 4.
template <const auto& Tab>
constexpr bool has_dense_polynomial() {
    return filters_estimate<Tab>() &&
           (Tab.dense_rows > 0 || (damps_fast_modes(Tab) && runge_kutta_order(Tab.a, Tab.b) <= 4));
}

/// Whether coupled stages have an eigenvalue of 0, which needs more of J and M than factors.
template <const auto& Tab>
constexpr bool has_singular_coupling() {
    if constexpr (implicit_range<Tab>.is_coupled) {
        return coupled_basis<Tab>.is_singular;
    } else {
        return false;
    }
}

/// Whether every stage meets the constraints of a singular mass matrix, and so the step's end.
template <const auto& Tab>
constexpr bool meets_constraints() {
    constexpr ImplicitRange range = implicit_range<Tab>;
    bool meets = filters_estimate<Tab>() && range.first <= 1 && range.last == Tab.stages;
    for (std::size_t i = 1; i < Tab.stages && !range.is_coupled; ++i) {
        meets = meets && !Tab.a[i][i].is_zero();
    }
    return meets;
}

/// An action may have made the mass matrix singular since the problem was checked.
template <const auto& Tab, class F>
bool suits_mass([[maybe_unused]] const F& f) {
    if constexpr (WithMass<F>) {
        return meets_constraints<Tab>() || !f.mass().is_singular();
    } else {
        return true;
    }
}

template <class = void>
Failure explain_unmet_constraints() {
    return fail(ErrorCode::unsupported,
                "the mass matrix is singular, and this tableau's steps do not end on its algebraic "
                "equations. Take a stiffly accurate one, whose b is its last row of a and whose "
                "stages are implicit after the first, such as Esdirk4");
}

template <const auto& Tab, class Stages, class T, std::size_t N>
Vector<T, N> end_of_step(const Stages& stages, [[maybe_unused]] const Vector<T, N>& x,
                         [[maybe_unused]] const T& h) {
    if constexpr (is_stiffly_accurate(Tab)) {
        return stages.reached;
    } else {
        return add_weighted<step_weights<Tab>>(x, h, stages.k);
    }
}

} // namespace odelith::detail

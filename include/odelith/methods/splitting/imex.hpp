#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/runge_kutta/implicit_layout.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/splitting/imex_order.hpp>
#include <odelith/methods/splitting/imex_steppers.hpp>
#include <odelith/methods/splitting/part_system.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/methods/traits.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith {
namespace detail {

/// The order of the pair, or 0 after one sentence on what is wrong with it.
template <const auto& Im, const auto& Ex>
constexpr int checked_imex_order() {
    constexpr bool has_shapes = Im.stages == Ex.stages && !is_explicit(Im) &&
                                !implicit_range<Im>.is_coupled && is_explicit(Ex);
    static_assert(
        has_shapes,
        "odelith: Imex takes a diagonally implicit tableau and then an explicit one, with "
        "as many stages; a row and a column of zeros add a stage");
    if constexpr (has_shapes) {
        static_assert(nodes_are_row_sums(Im) && nodes_are_row_sums(Ex),
                      "odelith: each c of the tableau must equal the sum of its row of a");
        static_assert(!is_given(Im.coarse) && !is_given(Ex.coarse) && Im.dense_rows == 0 &&
                          Ex.dense_rows == 0,
                      "odelith: the tableaus of Imex take no coarse weights and no dense rows");
        constexpr int order = additive_order(Im, Ex);
        // Either tableau may have a higher order by itself.
        constexpr int claimed = Im.order == 0 || Ex.order == 0 ? 0 : std::min(Im.order, Ex.order);
        static_assert(order >= 1, "odelith: the tableau's weights b must sum to 1");
        static_assert(order == 0 || order == highest_additive_order ||
                          order >= (claimed == 0 ? std::max(Im.order, Ex.order) : claimed),
                      "odelith: the two tableaus together do not have the order that they claim: "
                      "check the coefficients and their coupling conditions, or correct .order");
        return order;
    } else {
        return 0;
    }
}

} // namespace detail

/// An additive Runge-Kutta method for a model in two parts. It takes `Part<0>` by a diagonally
/// implicit `Tableau`, and `Part<1>` by an explicit one. Both have static storage.
template <const auto& Implicit, const auto& Explicit,
          detail::JacobianPolicy Jacobian = ExactJacobian>
struct Imex {
    static constexpr const auto& implicit_tableau = Implicit;
    static constexpr const auto& explicit_tableau = Explicit;
    static constexpr int order = detail::checked_imex_order<Implicit, Explicit>();
    static constexpr bool is_adaptive =
        detail::is_given(Implicit.embedded) && detail::is_given(Explicit.embedded);
    static constexpr bool is_implicit = true;
    static constexpr bool is_split = true;
    static constexpr bool steps_any_parts = true;
    static constexpr long double resolution =
        std::max(detail::tableau_resolution(Implicit), detail::tableau_resolution(Explicit));

    template <class F, class T, std::size_t N>
    Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        if constexpr (detail::check_split_system<F, 2>() && order > 0) {
            return detail::ImexFixedStepper<Imex, Jacobian, typename F::Model, T>().step(f, {t, x},
                                                                                         h);
        } else {
            return x;
        }
    }
};

namespace detail {

template <const auto& Im, const auto& Ex, class Jacobian>
inline constexpr bool is_own_stepper<Imex<Im, Ex, Jacobian>> = true;

template <const auto& Im, const auto& Ex, class Jacobian>
inline constexpr bool takes_sparse_matrices<Imex<Im, Ex, Jacobian>> =
    takes_sparse_matrices<Jacobian>;

template <const auto& Im, const auto& Ex, class Jacobian>
struct Requirements<Imex<Im, Ex, Jacobian>> {
    template <class M>
    static constexpr bool check_type() {
        return check_part_count<M, 2>() && Imex<Im, Ex, Jacobian>::order > 0;
    }

    template <class P>
    static Failure check(const P& problem) {
        static_assert(check_parts<typename P::Model, typename P::Scalar>());
        return check_parts_agree(problem);
    }
};

template <const auto& Im, const auto& Ex, class Jacobian, class P>
auto make_stepper(const Imex<Im, Ex, Jacobian>& /*method*/, For<P> /*target*/) {
    return ImexFixedStepper<Imex<Im, Ex, Jacobian>, Jacobian, typename P::Model,
                            typename P::Scalar>();
}

template <const auto& Im, const auto& Ex, class Jacobian, class P>
auto make_adaptive_stepper(const Imex<Im, Ex, Jacobian>& /*method*/, For<P> /*target*/) {
    return ImexPairStepper<Imex<Im, Ex, Jacobian>, Jacobian, typename P::Model,
                           typename P::Scalar>();
}

} // namespace detail
} // namespace odelith

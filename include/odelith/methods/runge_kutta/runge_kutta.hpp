#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/runge_kutta/embedded_stepper.hpp>
#include <odelith/methods/runge_kutta/implicit_fixed_stepper.hpp>
#include <odelith/methods/runge_kutta/implicit_pair_stepper.hpp>
#include <odelith/methods/runge_kutta/order_conditions.hpp>
#include <odelith/methods/runge_kutta/stages.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith {
namespace detail {

/// x + h sum_i b_i k_i. Adding each slope as it arrives frees its registers for the next stage,
/// unless the state is too large for registers anyway.
template <const auto& Tab, class F, class T, std::size_t N, std::size_t... I>
constexpr Vector<T, N> runge_kutta_step(F& f, const T& t, const Vector<T, N>& x, const T& h,
                                        std::index_sequence<I...> /*later stages*/) {
    std::array<Vector<T, N>, sizeof...(I) + 1> k; // NOLINT(cppcoreguidelines-pro-type-member-init)
    k[0] = stage<Tab, 0>(f, t, x, h, std::array<Vector<T, N>, 1>{});
    if constexpr (N > 16) {
        ((k[I + 1] = stage<Tab, I + 1>(f, t, x, h, k)), ...);
        return add_weighted<step_weights<Tab>>(x, h, k);
    } else {
        Vector<T, N> next = add_term<step_weights<Tab>, 0>(x, h, k[0]);
        ((k[I + 1] = stage<Tab, I + 1>(f, t, x, h, k),
          next = add_term<step_weights<Tab>, I + 1>(next, h, k[I + 1])),
         ...);
        return next;
    }
}

struct RungeKuttaFamily {}; ///< The explicit ones.

template <const auto& Tab>
struct ImplicitRungeKutta {
    static constexpr bool is_implicit = true;
    static constexpr bool may_be_unstable = shows_instability(Tab);
    static constexpr bool interpolates_by_steps = !has_dense_polynomial<Tab>();
};

template <std::derived_from<RungeKuttaFamily> Method>
inline constexpr bool steps_on_lanes<Method> = true;
template <std::derived_from<RungeKuttaFamily> Method>
inline constexpr bool steps_any_system<Method> = true;

} // namespace detail

/// The Runge-Kutta method of a `Tableau` with static storage. An implicit one is solved by Newton's
/// method, for which `Jacobian` is the policy.
template <const auto& Tab, detail::JacobianPolicy Jacobian = ExactJacobian>
struct RungeKutta : std::conditional_t<detail::is_explicit(Tab), detail::RungeKuttaFamily,
                                       detail::ImplicitRungeKutta<Tab>> {
    static constexpr const auto& tableau = Tab;
    static constexpr int order = detail::runge_kutta_order(Tab.a, Tab.b);
    static constexpr bool is_adaptive = detail::is_given(Tab.embedded);
    static constexpr long double resolution = detail::tableau_resolution(Tab);

    static_assert(detail::nodes_are_row_sums(Tab),
                  "odelith: each c of the tableau must equal the sum of its row of a");
    static_assert(order >= 1, "odelith: the tableau's weights b must sum to 1");
    static_assert(order == 0 || Tab.order == 0 || Tab.order == order ||
                      (order == detail::highest_checked_order && Tab.order > order),
                  "odelith: the tableau does not have the order that it claims: check the "
                  "coefficients (give 16 digits or fractions), or correct .order");

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        if constexpr (detail::Implicit<RungeKutta>) {
            return detail::ImplicitFixedStepper<RungeKutta, Jacobian, T, N,
                                                detail::TapeFor<Jacobian, F>, detail::WithMass<F>>()
                .step(f, {t, x}, h);
        } else {
            constexpr std::size_t stages = detail::stages_used<detail::step_weights<Tab>>;
            return detail::runge_kutta_step<Tab>(f, t, x, h,
                                                 std::make_index_sequence<stages - 1>{});
        }
    }
};

namespace detail {

template <const auto& Tab, class Jacobian>
inline constexpr bool takes_sparse_matrices<RungeKutta<Tab, Jacobian>> =
    takes_sparse_matrices<Jacobian>;

template <const auto& Tab, class Jacobian>
    requires(!is_explicit(Tab))
inline constexpr bool shares_jacobian<RungeKutta<Tab, Jacobian>> =
    !NamesLinearSolver<Jacobian> && has_dense_polynomial<Tab>() && !has_singular_coupling<Tab>();

template <const auto& Tab, class Jacobian>
    requires(!is_explicit(Tab))
inline constexpr bool takes_mass_matrix<RungeKutta<Tab, Jacobian>> = !has_singular_coupling<Tab>();

template <const auto& Tab, class Jacobian>
    requires(!is_explicit(Tab))
struct Requirements<RungeKutta<Tab, Jacobian>> {
    template <class M>
    static constexpr bool check_type() {
        constexpr bool suits = !ListsAlgebraic<M> || meets_constraints<Tab>();
        static_assert(
            suits, "odelith: algebraic equations need a stiffly accurate tableau, whose b is its "
                   "last row of a and whose stages are implicit after the first, such as Esdirk4");
        return suits;
    }

    template <class P>
    static constexpr Failure check(const P& /*problem*/) {
        return {};
    }
};

/// It keeps the Jacobian and its factors from step to step.
template <const auto& Tab, class Jacobian, class P>
    requires(!is_explicit(Tab))
auto make_stepper(const RungeKutta<Tab, Jacobian>& /*method*/, For<P> /*target*/) {
    return ImplicitFixedStepper<RungeKutta<Tab, Jacobian>, Jacobian, typename P::Scalar,
                                dimension<P>, TapeFor<Jacobian, P>,
                                HasMassMatrix<typename P::Model>>();
}

template <const auto& Tab, class Jacobian, class P>
auto make_adaptive_stepper(const RungeKutta<Tab, Jacobian>& /*method*/, For<P> /*target*/) {
    using Method = RungeKutta<Tab, Jacobian>;
    using T = typename P::Scalar;
    if constexpr (Implicit<Method>) {
        return ImplicitPairStepper<Method, Jacobian, T, dimension<P>, TapeFor<Jacobian, P>,
                                   HasMassMatrix<typename P::Model>>();
    } else {
        return EmbeddedStepper<Method, T, dimension<P>>();
    }
}

} // namespace detail
} // namespace odelith

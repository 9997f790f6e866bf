#pragma once

#include <odelith/methods/multistep/adams_formulas.hpp>
#include <odelith/methods/multistep/formula.hpp>
#include <odelith/methods/multistep/past.hpp>
#include <odelith/methods/multistep/stepper.hpp>
#include <odelith/methods/stiff/newton.hpp>
#include <odelith/methods/stiff/radau.hpp>

#include <concepts>
#include <cstddef>
#include <type_traits>

namespace odelith {

/// The method of a `MultistepFormula` with static storage. An implicit one is solved by Newton's
/// method, for which `Jacobian` is the policy.
template <const auto& Formula, class StarterPolicy = DefaultStarter,
          detail::JacobianPolicy Jacobian = ExactJacobian>
struct LinearMultistep : detail::MultistepFamily {
    static constexpr bool is_implicit = !Formula.next_slope.is_zero();

    // Radau IIA stays stable on stiff problems, and allows order 6.
    using Starter = std::conditional_t<
        is_implicit && std::same_as<StarterPolicy, DefaultStarter> &&
            detail::checked_recurrence_order<Formula>() <= 6,
        RadauIIAWith<Jacobian>,
        detail::ExplicitStarter<StarterPolicy, detail::checked_recurrence_order<Formula>()>>;

    static constexpr const auto& formula = Formula;
    static constexpr int order =
        detail::started_order<Starter>(detail::multistep_order(Formula), Formula.steps);
    static_assert(order > 0);

    constexpr LinearMultistep() = default;
    constexpr explicit LinearMultistep(const Starter& configured) : starter(configured) {}

    Starter starter{};
};

template <std::size_t Steps, class Starter = DefaultStarter>
using AdamsBashforth = LinearMultistep<adams_bashforth<Steps>, Starter>;

namespace detail {

template <const auto& Formula, class Starter, class Jacobian>
inline constexpr bool takes_sparse_matrices<LinearMultistep<Formula, Starter, Jacobian>> =
    takes_sparse_matrices<Starter> && takes_sparse_matrices<Jacobian>;

/// Only a formula without old slopes, as a BDF is, ends each step on the constraints.
template <const auto& Formula, class Starter, class Jacobian>
inline constexpr bool takes_mass_matrix<LinearMultistep<Formula, Starter, Jacobian>> =
    !Formula.next_slope.is_zero() && NonZero<slope_weights<Formula, Formula.steps>>::count == 0 &&
    takes_mass_matrix<typename LinearMultistep<Formula, Starter, Jacobian>::Starter>;

template <const auto& Formula, class Jacobian, class T, std::size_t N>
struct LinearRecurrence {
    using InPlane = LinearRecurrence<Formula, Jacobian, double, 2>;

    static constexpr std::size_t steps = Formula.steps;

    Past<T, N, steps, !ignores_older_states<Formula>> past;

    template <class F>
    constexpr void remember(F& f, const Point<T, N>& point) {
        constexpr bool needs_slopes = NonZero<slope_weights<Formula, steps>>::count > 0;
        past.push(point.x, needs_slopes ? f(point.t, point.x) : Vector<T, N>{});
    }

    template <class F>
    constexpr Vector<T, N> advance([[maybe_unused]] F& f, const Point<T, N>& from,
                                   const T& h) const {
        const Vector<T, N> known = past.template known_part<Formula>(from.x, h);
        if constexpr (Formula.next_slope.is_zero()) {
            return known;
        } else if constexpr (requires { f.solve(known, h); }) {
            return f.solve(known, h * weight<next_slope_weight<Formula>, 0, T>());
        } else {
            return solve_implicit<Jacobian>(
                f, Point<T, N>{from.t + h, from.x}, known,
                Vector<T, N>::constant(known.size(),
                                       h * weight<next_slope_weight<Formula>, 0, T>()));
        }
    }
};

template <const auto& Formula, class Policy, class Jacobian, class P>
constexpr auto make_stepper(const LinearMultistep<Formula, Policy, Jacobian>& method,
                            For<P> /*target*/) {
    return MultistepStepper<LinearRecurrence<Formula, Jacobian, typename P::Scalar, dimension<P>>,
                            decltype(method.starter)>(method.starter);
}

} // namespace detail
} // namespace odelith

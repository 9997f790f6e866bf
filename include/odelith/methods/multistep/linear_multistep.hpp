#pragma once

#include <odelith/methods/multistep/adams_formulas.hpp>
#include <odelith/methods/multistep/formula.hpp>
#include <odelith/methods/multistep/past.hpp>
#include <odelith/methods/multistep/stepper.hpp>

#include <cstddef>

namespace odelith {

/// The method of a `MultistepFormula` with static storage.
template <const auto& Formula, class StarterPolicy = DefaultStarter>
struct LinearMultistep : detail::MultistepFamily {
    static_assert(Formula.next_slope.is_zero(),
                  "odelith: the formula is implicit: use it as a PredictorCorrector's corrector");

    using Starter =
        detail::ExplicitStarter<StarterPolicy, detail::checked_recurrence_order<Formula>()>;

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

template <const auto& Formula, class T, std::size_t N>
struct ExplicitRecurrence {
    static constexpr std::size_t steps = Formula.steps;

    Past<T, N, steps, !ignores_older_states<Formula>> past;

    template <class F>
    constexpr void remember(F& f, const Point<T, N>& point) {
        past.push(point.x, f(point.t, point.x));
    }

    template <class F>
    constexpr Vector<T, N> advance(F& /*f*/, const Point<T, N>& from, const T& h) const {
        return past.template known_part<Formula>(from.x, h);
    }
};

template <const auto& Formula, class Policy, class P>
constexpr auto make_stepper(const LinearMultistep<Formula, Policy>& method, For<P> /*target*/) {
    return MultistepStepper<ExplicitRecurrence<Formula, typename P::Scalar, dimension<P>>,
                            decltype(method.starter)>(method.starter);
}

} // namespace detail
} // namespace odelith

#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/fractional/start.hpp>
#include <odelith/methods/multistep/stepper.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/own_adaptive.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/step.hpp>
#include <odelith/solve/tolerance.hpp>

#include <concepts>

// Each check reports the first thing that is wrong in one sentence and returns false, so that
// callers can skip the code that would bury that sentence under further errors.
namespace odelith::detail {

template <class P, class Method>
constexpr bool check_method() {
    using Solved = typename EquationOfMethod<Method>::Type;
    using M = typename Reduced<P>::Model;
    if constexpr (!std::same_as<Solved, EquationOf<Reduced<P>>>) {
        if constexpr (Ordinary<P>) {
            Solved::template refuse_problem<P>();
        } else {
            EquationOf<P>::template refuse_method<Method>();
        }
        return false;
    } else if constexpr (std::derived_from<Method, MultistepFamily>) {
        using Starter = typename Method::Starter;
        if constexpr (std::derived_from<Starter, NeedsHistory>) {
            return false; // the method itself has said so
        } else {
            constexpr bool starts = OneStepMethod<Starter, M, typename P::Scalar>;
            static_assert(starts,
                          "odelith: a starter must take fixed steps, as Rk4 does: it needs an "
                          "`order` and a const `step(f, t, x, h)`");
            return starts && Requirements<Starter>::template check_type<M>();
        }
    } else {
        constexpr bool steps = std::derived_from<Method, NeedsHistory> || Adaptive<Method> ||
                               OneStepMethod<Method, M, typename P::Scalar>;
        static_assert(steps, "odelith: the second argument must be a method such as Rk4{}; one of "
                             "your own needs `static constexpr int order` and a const "
                             "`step(f, t, x, h)` that returns the next state");
        return steps && Requirements<Method>::template check_type<M>();
    }
}

template <class P, class Method>
constexpr bool check_left_side() {
    if constexpr (HasMassMatrix<typename P::Model>) {
        constexpr bool ordinary = Ordinary<P>;
        static_assert(ordinary, "odelith: a model with algebraic equations or a mass matrix makes "
                                "only a plain Problem, not a Caputo or a stochastic one");
        constexpr bool solves = !ordinary || takes_mass_matrix<Method>;
        static_assert(solves,
                      "odelith: this method cannot solve algebraic equations or take a mass "
                      "matrix; give no method, or a stiff one such as Rodas5 or RadauIIA");
        return ordinary && solves && check_mass_matrix<typename P::Model, typename P::Scalar>();
    } else {
        return true;
    }
}

template <class P, class Method, class Stepping, class... Options>
constexpr bool check_stepping() {
    constexpr bool fixed = std::same_as<Stepping, Step>;
    using M = typename Reduced<P>::Model;
    if constexpr (!check_own_adaptive<Method, M, typename P::Scalar, fixed>()) {
        return false;
    } else if constexpr (!fixed && !Adaptive<Method>) {
        static_assert(fixed,
                      "odelith: this method has no error estimate, so it needs a fixed step such "
                      "as Step{0.1}; for a Tolerance, take a method such as Tsitouras5, or "
                      "Richardson<Method>");
        return false;
    } else if constexpr (!fixed) {
        constexpr bool fits = ToleranceFor<Stepping, P>;
        static_assert(fits, "odelith: give per_compartment this model's State");
        return fits;
    } else {
        constexpr bool steps = !Adaptive<Method> || OneStepMethod<Method, M, typename P::Scalar>;
        static_assert(steps,
                      "odelith: this method, like the one that solve chooses, takes only a "
                      "Tolerance; before a Step, name one such as Rk4{} or FractionalAbm<>{}");
        constexpr bool free = !has_option<OptionKind::step_bounds, Options...> &&
                              !has_option<OptionKind::step_control, Options...>;
        static_assert(
            free, "odelith: StepBounds and step_control apply to a Tolerance, not to a fixed step");
        return steps && free;
    }
}

template <class Choice>
concept AnyMethod = std::derived_from<Choice, NeedsHistory> || requires { Choice::order; };

template <class... Options>
constexpr bool check_options() {
    if constexpr (!(Option<Options> && ...)) {
        constexpr bool out_of_order =
            ((is_tolerance<Options> || std::same_as<Options, Step> || AnyMethod<Options>) || ...);
        static_assert(
            !out_of_order,
            "odelith: the method comes before one step or tolerance, and options "
            "after that, as in (problem, Rk4{}, Step{0.1}, final_state). With a Tolerance, "
            "the first step is StepBounds{.first = h}");
        static_assert(out_of_order,
                      "odelith: only options such as final_state or at(times) may follow "
                      "the step or tolerance. In place of an observer, loop over steps(...)");
        return false;
    } else {
        constexpr bool one_output = option_count<OptionKind::final_state, Options...> +
                                        option_count<OptionKind::at, Options...> <=
                                    1;
        static_assert(one_output, "odelith: choose one output: final_state, or a single at(times)");
        constexpr bool once = (given_once<Options, Options...>() && ...);
        static_assert(!one_output || once,
                      "odelith: give each option only once, except stops, actions and events");
        constexpr bool single = (!SweepOption<Options> && ...);
        static_assert(single, "odelith: Threads, Ranks, progress and cancel_when are options of a "
                              "sweep, not of one solve");
        return one_output && once && single;
    }
}

template <class P>
constexpr bool check_problem_type() {
    constexpr bool is_problem = AnyProblem<P>;
    static_assert(is_problem, "odelith: the first argument must be a Problem<Model>, which holds "
                              "the start, the parameters and the span");
    if constexpr (is_problem) {
        return check_model<typename Reduced<P>::Model, typename P::Scalar>();
    } else {
        return false;
    }
}

template <class P, class Method, class Stepping, class... Options>
constexpr bool check_request() {
    constexpr bool is_stepping = std::same_as<Stepping, Step> || is_tolerance<Stepping>;
    if constexpr (!check_problem_type<P>()) {
        return false;
    } else if constexpr (!is_stepping) {
        static_assert(is_stepping, "odelith: after the method comes a Step or a Tolerance: write "
                                   "Step{0.1} or Tolerance{1e-8, 1e-12}, not a bare number");
        return false;
    } else if constexpr (!check_options<Options...>()) {
        return false;
    } else if constexpr (!check_left_side<P, Method>()) {
        return false;
    } else if constexpr (!check_method<P, Method>()) {
        return false;
    } else {
        return check_stepping<P, Method, Stepping, Options...>();
    }
}

} // namespace odelith::detail

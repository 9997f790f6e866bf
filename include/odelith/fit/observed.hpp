#pragma once

#include <odelith/erased/flows.hpp>
#include <odelith/fit/model_pass.hpp>
#include <odelith/fit/observed_problem.hpp>

#include <concepts>
#include <cstddef>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

// Makes an `ObservationModel` of a problem, what is observed of it, and the choices of its solves.
namespace odelith::detail {

template <class>
inline constexpr bool is_start_rule = false;
template <class Function>
inline constexpr bool is_start_rule<StartingValues<Function>> = true;

/// A choice that concerns an estimate as a whole, and no single solve.
template <class Choice>
inline constexpr bool is_fit_choice =
    is_start_rule<Choice> || is_option_of<Choice, OptionKind::threads> ||
    is_option_of<Choice, OptionKind::progress>;

template <class Choice>
concept FitChoice = AnyMethod<Choice> || NoMethod<Choice> || is_start_rule<Choice>;

template <class... Choices>
constexpr bool check_differentiable() {
    constexpr bool smooth = !has_option<OptionKind::event, Choices...> &&
                            !has_option<OptionKind::non_negative, Choices...>;
    static_assert(smooth, "odelith: derivatives cannot pass through events or non_negative; use "
                          "stops and actions at known times");
    constexpr bool no_output =
        !has_option<OptionKind::at, Choices...> && !has_option<OptionKind::final_state, Choices...>;
    static_assert(no_output, "odelith: sensitivities and fit have their own times, so they take "
                             "neither final_state nor at");
    constexpr bool no_tape = (steps_sensitivities<Choices> && ...);
    static_assert(no_tape, "odelith: Taylor cannot carry dual numbers; take DormandPrince853");
    constexpr bool one_rule = (int{is_start_rule<Choices>} + ... + 0) <= 1;
    static_assert(one_rule,
                  "odelith: give starting_values once, with one function for all of them");
    return smooth && no_output && no_tape && one_rule;
}

/// The default method finds each compartment's absolute tolerance itself. For another, a smaller
/// one would with head counts be under the rounding error of a derivative near 0.
template <AnyProblem P, class Method = DefaultMethod<P>>
Tolerance fitting_tolerance(const P& problem, const Method& /*method*/ = {}) {
    if (has_safeguards<Method> && !HasOrders<P>) {
        return {.relative = 1e-10};
    }
    const double size = largest_magnitude(flatten(problem.initial));
    return {HasOrders<P> ? 1e-9 : 1e-10, 1e-14 * (size > 1 && is_finite(size) ? size : 1)};
}

/// One of a solve's choices, as it applies to the erased model of `source`.
template <class M, class Choice>
auto erased_choice([[maybe_unused]] const ObservedSource<M>& source, const Choice& choice) {
    if constexpr (is_option_of<Choice, OptionKind::action>) {
        using Act = PassAction<M, decltype(choice.act)>;
        return Scheduled<OptionKind::action, decltype(choice.times.given), Act>{choice.times,
                                                                                Act{choice.act}};
    } else if constexpr (is_tolerance<Choice> && !std::same_as<Choice, Tolerance>) {
        check_sizes(choice.absolute, source.initial, "the absolute tolerance").raise_if_any();
        return Tolerance{choice.relative}.per_compartment(source.erasure.state(choice.absolute));
    } else {
        return choice;
    }
}

template <class M, class Choice>
constexpr bool passes_duals() {
    if constexpr (is_option_of<Choice, OptionKind::action>) {
        return PassAction<M, decltype(Choice::act)>::takes_duals;
    } else {
        return true;
    }
}

template <class M>
ErasedObserver erased_observer(const std::shared_ptr<const ObservedSource<M>>& source) {
    const Observer<M>& observer = source->observer;
    ErasedObserver made{.source = source,
                        .make_pass = &make_model_pass<M>,
                        .quantities =
                            std::vector<ErasedObserver::Quantity>(observer.quantities.size()),
                        .rates = observer.rates.size(),
                        .takes_duals = Differentiable<M> && observer.start.takes_duals()};
    for (std::size_t q = 0; const Quantity<M>& quantity : observer.quantities) {
        made.quantities[q++] = {quantity.measure, quantity.compartment};
        made.takes_duals = made.takes_duals && quantity.takes_duals();
    }
    if constexpr (DefinedByFlows<M, double>) {
        made.check_flows = [](const ModelTable& table, double t, const double* x, const double* p) {
            const M model = *static_cast<const M*>(table.model); // as a pass has its own
            return with_own_structs<M>(table, x, p, [&](const auto& state, const auto& parameters) {
                return check_compartments(model, t, state, parameters);
            });
        };
    }
    return made;
}

/// With `may_loosen`, a request may ask for a looser tolerance.
template <class P, class Method, class... Choices, class M = typename P::Model>
ObservationModel complete_observation_model(const P& problem, Observer<M> observer, RunEnd end,
                                            bool may_loosen, [[maybe_unused]] SolveInstead instead,
                                            const Method& method, const Choices&... choices) {
    if constexpr (has_option<OptionKind::action, Choices...>) {
        for (const Quantity<M>& quantity : observer.quantities) {
            if (quantity.measure != Measure::incidence && quantity.reads_parameters()) {
                raise(ErrorCode::unsupported, "an action may change the parameters, so what is "
                                              "observed may take only (x) or (t, x)");
            }
        }
    }
    if constexpr (TakesOwnSteps<Method> || HasMassMatrix<M> || HasDelays<M>) {
        return make_observation_model(problem, std::move(observer), end, may_loosen, method,
                                      choices...);
    } else {
        static_assert(Ordinary<P> || HasOrders<P>,
                      "odelith: this kind of problem has no sensitivities");
        const auto source = std::make_shared<const ObservedSource<M>>(problem, std::move(observer));
        ErasedObserver erased = erased_observer(source);
        erased.takes_duals = erased.takes_duals && (passes_duals<M, Choices>() && ...);
        erased.solve_instead = std::move(instead);
        const auto same = source->erasure.of_its_kind(problem);
        if constexpr (std::same_as<Method, DefaultMethod<P>> && !IsReduced<P> &&
                      (std::same_as<Choices, Tolerance> && ...)) {
            return default_observation_model(same, std::move(erased), end, may_loosen, choices...);
        } else {
            return make_observation_model(same, std::move(erased), end, may_loosen, method,
                                          erased_choice(*source, choices)...);
        }
    }
}

/// Puts in the method that the choices lack, and a tolerance tight enough to differentiate.
template <class P, class... Choices>
ObservationModel observation_model_of(const P& problem,
                                      std::vector<Quantity<typename P::Model>> quantities,
                                      RunEnd end, const Choices&... choices) {
    static_assert(std::same_as<typename P::Scalar, double>,
                  "odelith: sensitivities and fit take problems in double");
    static_assert(check_differentiable<Choices...>());
    Observer<typename P::Model> observer{std::move(quantities)};
    [[maybe_unused]] const auto for_solves = [&]<class Choice>(const Choice& choice) {
        if constexpr (is_start_rule<Choice>) {
            observer.start = StartRule<typename P::Model>(choice.function);
        }
        if constexpr (is_fit_choice<Choice>) {
            return std::tuple<>();
        } else {
            return std::tuple<const Choice&>(choice);
        }
    };
    const auto make = [&]<class... Given>(const Given&... given) {
        const auto call = [&](const auto& method, [[maybe_unused]] const auto& stepping,
                              const auto&... options) {
            if constexpr (complete<Given...> || (is_tolerance<Given> || ...) ||
                          (std::same_as<Given, Step> || ...)) {
                return complete_observation_model(problem, std::move(observer), end, false, {},
                                                  method, stepping, options...);
            } else {
                return complete_observation_model(problem, std::move(observer), end, true, {},
                                                  method, fitting_tolerance(problem, method),
                                                  options...);
            }
        };
        return with_defaults<P>(call, given...);
    };
    return std::apply(make, std::tuple_cat(for_solves(choices)...));
}

} // namespace odelith::detail

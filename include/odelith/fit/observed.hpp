#pragma once

#include <odelith/core/setting.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/own_steps.hpp>
#include <odelith/fit/sensitivity_solver.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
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

template <class P, class Method, class Stepping, class... Options>
class ObservedProblem {
    using M = typename P::Model;
    using Solver = SensitivitySolver<P, Method, Stepping>;

  public:
    /// With `may_loosen`, a request may ask for a looser tolerance.
    ObservedProblem(const P& problem, Observer<M> observer, bool may_loosen, const Method& method,
                    const Stepping& stepping, const Options&... options)
        : problem_(problem), observer_(std::move(observer)),
          names_(lag_free(problem), observer_.rates.size()), method_(method), stepping_(stepping),
          options_(options...), may_loosen_(may_loosen) {}

    [[nodiscard]] std::size_t most_seeds() const {
        return !HasMassMatrix<M> && takes_duals<Method, M>() &&
                       (takes_duals<Options, M>() && ...) && observer_.start.takes_duals() &&
                       std::ranges::all_of(observer_.quantities, &Quantity<M>::takes_duals)
                   ? (observer_.solve_instead ? Solver::few_seeds : Solver::most_seeds)
                   : 0;
    }

    [[nodiscard]] std::vector<double> resolve(const std::vector<Setting>& settings,
                                              const std::vector<double>& values) const {
        P problem = with(settings, values);
        observer_.start(problem.initial, problem.parameters);
        return setting_values(problem);
    }

    [[nodiscard]] Prediction solve(const PredictionRequest& request, const std::vector<Seed>& seeds,
                                   bool keeps_span) const {
        P problem = with(request.settings, request.values);
        problem.span.end = keeps_span ? problem.span.end : request.times.back();
        if (Failure failure = check_problem(problem)) {
            return {.failure = std::move(failure)};
        }
        Stepping stepping = stepping_;
        [[maybe_unused]] const bool loosens = may_loosen_ && request.precision.relative > 0;
        if constexpr (std::same_as<Stepping, Tolerance>) {
            // The default method for memory is of high order, and errs far less than it may.
            constexpr double slack = HasOrders<P> && has_safeguards<Method> ? 100 : 1;
            stepping.relative =
                loosens ? std::min(slack * request.precision.relative, 1e-2) : stepping.relative;
        }
        return std::apply(
            [&](const auto&... option) {
                if constexpr (TakesOwnSteps<Method> || HasMassMatrix<M> || HasDelays<M>) {
                    return solve_with_own_steps(problem, observer_, request.times, method_,
                                                stepping, option...);
                } else {
                    return Solver(problem, observer_, names_, seeds,
                                  loosens && request.precision.checked)
                        .run(request.times, method_, stepping, option...);
                }
            },
            options_);
    }

  private:
    [[nodiscard]] P with(const std::vector<Setting>& settings,
                         const std::vector<double>& values) const {
        P problem = problem_;
        for (std::size_t k = 0; k < settings.size(); ++k) {
            settings[k].set(problem, values[k]);
        }
        return problem;
    }

    P problem_;
    Observer<M> observer_;
    SystemNames names_;
    Method method_;
    Stepping stepping_;
    std::tuple<Options...> options_;
    bool may_loosen_;
};

/// Whether a run ends at the problem's own end, or at the last time that is asked for.
enum class RunEnd : std::uint8_t { span, last_time };

template <class P, class... Choices>
ObservationModel complete_observation_model(const P& problem, Observer<typename P::Model> observer,
                                            RunEnd end, bool may_loosen,
                                            const Choices&... choices) {
    ObservationModel made{
        every_setting(problem), setting_values(problem), problem.span.start, {}, 0, {}, {}};
    for (const auto& quantity : observer.quantities) {
        made.measures.push_back(quantity.measure);
        if (has_option<OptionKind::action, Choices...> && quantity.measure != Measure::incidence &&
            quantity.reads_parameters()) {
            raise(ErrorCode::unsupported, "an action may change the parameters, so what is "
                                          "observed may take only (x) or (t, x)");
        }
    }
    const auto shared = std::make_shared<const ObservedProblem<P, Owned<Choices>...>>(
        problem, std::move(observer), may_loosen, owned(choices)...);
    made.most_seeds = shared->most_seeds();
    made.solve = [shared, end](const PredictionRequest& request, const std::vector<Seed>& seeds) {
        return shared->solve(request, seeds, end == RunEnd::span);
    };
    made.resolve = [shared](const std::vector<Setting>& settings,
                            const std::vector<double>& values) {
        return shared->resolve(settings, values);
    };
    return made;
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
                return complete_observation_model(problem, std::move(observer), end, false, method,
                                                  stepping, options...);
            } else {
                return complete_observation_model(problem, std::move(observer), end, true, method,
                                                  fitting_tolerance(problem, method), options...);
            }
        };
        return with_defaults<P>(call, given...);
    };
    return std::apply(make, std::tuple_cat(for_solves(choices)...));
}

} // namespace odelith::detail

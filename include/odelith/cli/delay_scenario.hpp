#pragma once

#include <odelith/analysis/delayed.hpp>
#include <odelith/cli/scenario.hpp>
#include <odelith/cli/scenario_fit.hpp>
#include <odelith/cli/scenario_solve.hpp>
#include <odelith/cli/scenario_sweep.hpp>
#include <odelith/methods/fractional/product_rules.hpp>
#include <odelith/methods/runge_kutta/classical.hpp>
#include <odelith/network/gather_flows.hpp>

#include <memory>
#include <string>
#include <utility>
#include <vector>

// A model that takes `past` cannot be erased, so the commands run it in its own type. Each method
// is then compiled for each such model, and only a few are offered.
namespace odelith {
namespace detail {

template <class M, class History>
struct DelayScenarioSource {
    using Fractional = CaputoDelayProblem<M, double, History>;
    using Plain = DelayProblem<M, double, History>;

    Fractional problem;
    Problem<WithoutDelay<M>> without_lags = lag_free(problem);
    Erasure erasure{without_lags, AlsoOn<>{}};

    explicit DelayScenarioSource(const Fractional& given) : problem(given) {}

    [[nodiscard]] Plain plain(const ErasedProblem& erased) const {
        return {restored(erased.initial, problem.initial),
                restored(erased.parameters, problem.parameters),
                erased.span,
                problem.model,
                problem.history,
                problem.longest_lag};
    }

    [[nodiscard]] Fractional fractional(const ErasedProblem& erased) const {
        Fractional own = caputo(plain(erased), restored(erased.orders, problem.initial));
        if (erased.initial_derivative) {
            own.initial_derivative = restored(*erased.initial_derivative, problem.initial);
        }
        return own;
    }

    [[nodiscard]] RunReport solve(const ErasedProblem& erased, const RunRequest& request,
                                  const std::string& method) const {
        const Step step(request.step.value_or(0));
        if (method == "auto") {
            return solve_and_report(plain(erased), request, Automatic{}, request.tolerance());
        }
        if (method == "rk4") {
            return solve_and_report(plain(erased), request, Rk4{}, step);
        }
        if (method == "fractional-radau") {
            return solve_and_report(fractional(erased), request, DefaultMethod<Fractional>{},
                                    request.tolerance());
        }
        if (method != "fractional-abm") {
            raise(ErrorCode::unsupported,
                  "for a model with delays the command line offers the methods auto, rk4, "
                  "fractional-radau and fractional-abm, not {}",
                  method);
        }
        return solve_and_report(fractional(erased), request, FractionalAbm<>{}, step);
    }

    [[nodiscard]] SweepReport sweep(const ErasedProblem& erased, const RunRequest& request,
                                    const SweepRequest& plan, const std::string& method) const {
        if (method != "auto") {
            raise(ErrorCode::unsupported,
                  "a sweep of a model with delays takes only the default method, and the order 1");
        }
        return sweep_and_report(plain(erased), request, plan, Automatic{}, request.tolerance());
    }

    [[nodiscard]] ObservationModel observation_model(const ErasedProblem& erased,
                                                     const RunRequest& request,
                                                     const ObservationRequest& observed) const {
        if (observed.with_memory) {
            raise(
                ErrorCode::unsupported,
                "the command line fits a model with delays only at the order 1, with no --kernel");
        }
        const Plain own = plain(erased);
        return complete_observation_model(own, observer_for<M>(own, nullptr, observed),
                                          RunEnd::last_time, !request.relative, {}, Automatic{},
                                          request.tolerance(fitting_tolerance(own)));
    }

    [[nodiscard]] std::vector<ErasedEquilibrium> equilibria(const ErasedProblem& erased) const {
        std::vector<ErasedEquilibrium> all;
        for (const auto& steady : odelith::equilibria(fractional(erased))) {
            all.push_back(with_problem(steady, without_memory(erased)));
        }
        return all;
    }
};

template <class M, class History>
ScenarioProblem scenario_problem(const CaputoDelayProblem<M, double, History>& problem) {
    check_problem(problem).raise_if_any();
    const auto owner = std::make_shared<const DelayScenarioSource<M, History>>(problem);
    const auto* const source = owner.get();
    ScenarioProblem made{owner, source->erasure.problem(problem)};
    made.observation_model = [source](const auto&... all) {
        return source->observation_model(all...);
    };
    ScenarioDelays& delays = made.delays.emplace();
    delays.solve = [source](const auto&... all) { return source->solve(all...); };
    delays.sweep = [source](const auto&... all) { return source->sweep(all...); };
    delays.equilibria = [source](const ErasedProblem& erased) {
        return source->equilibria(erased);
    };
    if constexpr (HasReproductionNumber<WithoutDelay<M>>) {
        delays.r0 = [source](const ErasedProblem& erased) {
            return odelith::r0(source->plain(erased));
        };
    }
    if constexpr (FlowsTakePast<M, double>) {
        for (const FlowNetwork::Flow& flow : odelith::flow_network(source->without_lags).flows) {
            delays.flows.push_back(flow.name);
        }
    }
    return made;
}

} // namespace detail

namespace cli {

template <class M, class History>
Scenario scenario(std::string name, const CaputoDelayProblem<M, double, History>& problem,
                  std::string description = "") {
    return {std::move(name), std::move(description), {}, detail::scenario_problem(problem)};
}

template <class M, class History>
Scenario scenario(std::string name, const DelayProblem<M, double, History>& problem,
                  std::string description = "") {
    return scenario(std::move(name), caputo(problem, 1.0), std::move(description));
}

} // namespace cli
} // namespace odelith

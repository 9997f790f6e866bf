#pragma once

#include <odelith/cli/methods.hpp>
#include <odelith/cli/scenario_chance.hpp>
#include <odelith/cli/scenario_flows.hpp>
#include <odelith/cli/scenario_solve.hpp>
#include <odelith/methods/patankar/patankar.hpp>
#include <odelith/stochastic/gillespie.hpp>
#include <odelith/stochastic/tau_leap.hpp>

#include <vector>

namespace odelith::detail {

template <class Method>
struct PatankarOffer {
    static OfferedMethod named(const char* name) {
        return {
            .name = name, .takes_step = true, .takes_tolerance = Adaptive<Method>, .solve = &solve};
    }

  private:
    static RunReport solve(const ScenarioProblem& scenario, const ErasedProblem& erased,
                           const RunRequest& request) {
        const Problem<ErasedFlowModel> problem{
            erased.initial,
            erased.parameters,
            erased.span,
            {&flows_for("a Patankar method", scenario, erased).table}};
        if constexpr (Adaptive<Method>) {
            if (!request.step) {
                return solve_and_report(problem, request, Method{}, request.tolerance());
            }
        }
        return solve_and_report(problem, request, Method{}, Step(request.step.value_or(0)));
    }
};

template <class Method>
struct ChanceOffer {
    static OfferedMethod named(const char* name) {
        return {.name = name,
                .takes_step = !Adaptive<Method>,
                .by_chance = true,
                .solve = &solve,
                .sweep = &sweep};
    }

  private:
    static auto stepping([[maybe_unused]] const RunRequest& request) {
        if constexpr (Adaptive<Method>) {
            return Tolerance{};
        } else {
            return Step(request.step.value_or(0));
        }
    }

    static RunReport solve(const ScenarioProblem& scenario, const ErasedProblem& problem,
                           const RunRequest& request) {
        return run_by_chance(scenario, problem, request, Method{}, stepping(request));
    }

    static SweepReport sweep(const ScenarioProblem& scenario, const ErasedProblem& problem,
                             const RunRequest& request, const SweepRequest& plan) {
        return sweep_by_chance(scenario, problem, request, plan, Method{}, stepping(request));
    }
};

template <class>
std::vector<OfferedMethod> flow_methods() {
    return {PatankarOffer<PatankarEuler>::named("patankar-euler"),
            PatankarOffer<Patankar22>::named("patankar22"),
            PatankarOffer<Patankar43>::named("patankar43"),
            ChanceOffer<Gillespie>::named("gillespie"),
            ChanceOffer<TauLeap>::named("tau-leap"),
            ChanceOffer<BinomialChain>::named("binomial-chain")};
}

} // namespace odelith::detail

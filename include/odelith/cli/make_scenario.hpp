#pragma once

#include <odelith/cli/model_analysis.hpp>
#include <odelith/cli/model_fit.hpp>
#include <odelith/cli/model_solve.hpp>
#include <odelith/cli/model_sweep.hpp>
#include <odelith/cli/scenario.hpp>

#include <memory>
#include <string>
#include <utility>

namespace odelith::cli {

template <class M>
Scenario scenario(std::string name, const CaputoProblem<M>& problem, std::string description = "") {
    using namespace detail;
    static_assert(check_static_sizes<StateOf<M>>() && check_static_sizes<ParametersOf<M>>());
    const auto base = std::make_shared<const CaputoProblem<M>>(problem);
    ErasedProblem erased{
        .compartments = field_names(problem.initial),
        .values = {},
        .span = problem.span,
        .usually_observed = field_name<StateOf<M>>(0),
        .has_memory =
            [base](const RunRequest& request) { return has_memory(changed(*base, request)); },
        .solve =
            [base](const RunRequest& request) {
                return run_erased(changed(*base, request), request);
            },
        .analyse =
            [base](const RunRequest& request, const AnalysisRequest& plan) {
                return analyse_erased(changed(*base, request), plan);
            },
        .sweep =
            [base](const RunRequest& request, const SweepRequest& plan) {
                return sweep_erased(changed(*base, request), request, plan);
            },
        .observation_model =
            [base](const RunRequest& request, const Observable& observed, bool frees_order) {
                return observation_model_erased(changed(*base, request), base->model, request,
                                                observed, frees_order);
            }};
    if constexpr (requires { M::infected[0]; }) {
        const auto first = compartments_named(problem.initial, M::infected).front();
        erased.usually_observed = erased.compartments[static_cast<std::size_t>(first)];
    }
    for (const Setting& setting : every_setting(problem)) {
        if (setting.part != Setting::Part::order) {
            erased.values.emplace_back(setting.name, setting.get(problem));
        }
    }
    return {std::move(name), std::move(description), {}, std::move(erased)};
}

template <class M>
Scenario scenario(std::string name, const Problem<M>& problem, std::string description = "") {
    return scenario(std::move(name), caputo(problem, 1.0), std::move(description));
}

} // namespace odelith::cli

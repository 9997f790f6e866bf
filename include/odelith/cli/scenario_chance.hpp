#pragma once

#include <odelith/cli/requests.hpp>
#include <odelith/cli/row_times.hpp>
#include <odelith/cli/scenario_flows.hpp>
#include <odelith/cli/scenario_sweep.hpp>
#include <odelith/solve/solve.hpp>
#include <odelith/stochastic/jump_stepping.hpp>
#include <odelith/stochastic/outbreak.hpp>
#include <odelith/stochastic/replicates.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

// A scenario's stochastic runs.
namespace odelith::detail {

/// Only the real model can tell whether its rates depend on the time.
struct ErasedJumpModel : ErasedFlowModel {
    ScenarioFlows::TimeUseOf real_time_use = nullptr;

    [[nodiscard]] TimeUse time_use(const Enclosure& times, const ErasedState& x,
                                   const ErasedState& p) const {
        return real_time_use(*table->real, times, x.flat.data(), p.flat.data());
    }
};

inline Problem<ErasedJumpModel> jump_problem(const ScenarioProblem& scenario,
                                             const ErasedProblem& problem) {
    const ScenarioFlows& flows = flows_for("a stochastic run", scenario, problem);
    return {problem.initial, problem.parameters, problem.span, {{&flows.table}, flows.time_use}};
}

/// Each value holds until the next row.
inline Columns as_stairs(const Columns& rows) {
    Columns stairs = rows;
    const auto doubled = [](const std::vector<double>& column, std::size_t lead) {
        std::vector<double> twice(column.empty() ? 0 : (2 * column.size()) - 1);
        for (std::size_t k = 0; k < twice.size(); ++k) {
            twice[k] = column[(k + lead) / 2];
        }
        return twice;
    };
    stairs.times = doubled(rows.times, 1);
    for (std::vector<double>& column : stairs.values) {
        column = doubled(column, 0);
    }
    return stairs;
}

/// With `--every`, the events between the rows are not kept, as there may be millions.
template <class... Choices>
RunReport run_by_chance(const ScenarioProblem& scenario, const ErasedProblem& erased,
                        const RunRequest& request, const Choices&... choices) {
    const auto problem = odelith::stochastic(jump_problem(scenario, erased), request.seed);
    auto result = request.every
                      ? odelith::try_solve(problem, choices...,
                                           odelith::at(row_times(problem.span, *request.every)))
                      : odelith::try_solve(problem, choices...);
    const Failure failure = result.ok() ? Failure() : Failure(result.error());
    const auto run = std::make_shared<const Solution<ErasedJumpModel>>(std::move(result).value());
    return {.rows = Columns(*run),
            .statistics = run->statistics(),
            .failure = failure,
            .smooth =
                [run, sampled = request.every.has_value()] {
                    return sampled ? Columns(*run) : as_stairs(Columns(*run));
                },
            .state_at = {},
            .warnings = run->warnings()};
}

template <class... Choices>
SweepReport sweep_by_chance(const ScenarioProblem& scenario, const ErasedProblem& erased,
                            const RunRequest& request, const SweepRequest& plan,
                            const Choices&... choices) {
    const auto problem = jump_problem(scenario, erased);
    const auto runs = odelith::replicates(design_of(problem, plan), plan.replicates, request.seed);
    check_problem(element(runs, 0)).raise_if_any(); // not once for each run
    const auto times = row_times(problem.span, request.every.value_or(0));
    std::optional<LargeOutbreaks> large;
    if (plan.large) {
        const OutbreakChance found = odelith::outbreak_chance(
            runs, plan.observed, *plan.large, choices..., plan.threads, plan.progress);
        large = {found.chance, found.low, found.high};
    }
    SweepReport sweep = report_of(
        odelith::summarise(runs, plan.observed, times, choices..., plan.threads, plan.progress),
        plan.observed, scenario.compartments());
    sweep.unresolved_peaks = 0; // such a run jumps between any two samples
    sweep.large = large;
    return sweep;
}

} // namespace odelith::detail

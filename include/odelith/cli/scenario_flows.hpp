#pragma once

#include <odelith/cli/scenario.hpp>
#include <odelith/cli/scenario_problem.hpp>
#include <odelith/core/names.hpp>
#include <odelith/erased/totals.hpp>

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

// What the commands ask of a scenario's flows.
namespace odelith::detail {

/// The flows, once it is known that they describe the problem. `user` is what needs them.
inline const ScenarioFlows& flows_for(const char* user, const ScenarioProblem& scenario,
                                      const ErasedProblem& problem) {
    if (scenario.delays) {
        raise(ErrorCode::unsupported, "{} cannot take a model with delays", user);
    }
    if (!scenario.flows) {
        raise(ErrorCode::unsupported, "{} needs a model that has flows, and this one has only rhs",
              user);
    }
    check_problem(without_memory(problem)).raise_if_any();
    scenario.flows->check_agreement(problem).raise_if_any();
    return *scenario.flows;
}

inline std::string total_column(const std::string& flow) { return "total_" + flow; }

/// The scenario with a compartment for each total that the request asks for.
inline ScenarioProblem with_total_columns(const ScenarioProblem& scenario,
                                          const RunRequest& request) {
    if (request.totals.empty()) {
        return scenario;
    }
    const ErasedProblem problem = changed(scenario, request);
    const ScenarioFlows& flows = flows_for("--total", scenario, problem);
    const std::vector<std::string> known = flows.names(problem);
    std::vector<std::string> columns;
    for (const std::string& flow : request.totals) {
        name_index(known, flow, "flow");
        const std::string column = total_column(flow);
        if (std::ranges::count(columns, column) > 0) {
            raise(ErrorCode::invalid_input, "--total names {} twice", flow);
        }
        if (std::ranges::count(scenario.compartments(), column) > 0) {
            raise(ErrorCode::invalid_input, "--total cannot add {}, as the model has it already",
                  column);
        }
        columns.push_back(column);
    }
    struct Owner {
        std::shared_ptr<const void> real;
        ErasedTotals totals;
    };
    const std::shared_ptr<const Owner> owner(
        new Owner{scenario.owner, {flows.table, request.totals, columns}});
    ScenarioProblem counting{.owner = owner,
                             .base = owner->totals.problem(scenario.base),
                             .infected = scenario.infected,
                             .flows = flows,
                             .solve_with_mass = scenario.solve_with_mass};
    counting.flows->table = owner->totals.flows();
    return counting;
}

} // namespace odelith::detail

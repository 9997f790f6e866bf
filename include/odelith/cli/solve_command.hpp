#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/methods.hpp>
#include <odelith/cli/progress_line.hpp>
#include <odelith/cli/scenario_flows.hpp>
#include <odelith/cli/sweep_command.hpp>
#include <odelith/io/format.hpp>

#include <cstddef>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

inline void solve_once(const Invocation& call) {
    const RunRequest request = call.run_request();
    if (call.arguments.has("--seed") && !names_chance(request)) {
        raise(ErrorCode::invalid_input, "--seed needs --replicates, or a stochastic --method: {}",
              methods_that(&OfferedMethod::by_chance));
    }
    const ScenarioProblem scenario = with_total_columns(call.scenario.problem, request);
    const auto& names = scenario.compartments();
    std::vector<std::size_t> phase;
    for (const std::string& name : call.arguments.has("--phase")
                                       ? split(call.arguments.text("--phase"), ',')
                                       : std::vector<std::string>()) {
        phase.push_back(name_index(names, name, "compartment"));
    }
    if (!phase.empty() && (phase.size() != 2 || call.outputs.plot.empty())) {
        raise(ErrorCode::invalid_input,
              "--phase takes two compartments with a comma between them, and needs --plot");
    }
    const WatchedScenario watched(scenario, call.console, "solving",
                                  request.until.value_or(call.scenario.problem.base.span.end));
    RunReport run = solve_scenario(watched.problem, request);
    watched.line.wipe();
    call.warn(run.warnings);
    run.failure.raise_if_any();
    NumberTable table{names, std::move(run.rows.values), call.scenario.calendar};
    table.names.insert(table.names.begin(), "t");
    table.columns.insert(table.columns.begin(), std::move(run.rows.times));
    call.outputs.write_data(call.console.out, [&](std::ostream& out) { table.write(out); }, true);
    call.console.err << fmt::format("{}\n", run.statistics);
    if (!call.outputs.plot.empty()) {
        const Columns fine = run.smooth();
        if (phase.empty()) {
            call.outputs.draw(call.dated(compartment_panels(names, fine.times, fine.values, "")),
                              call.scenario.name);
        } else {
            const Curve orbit{"", fine.values[phase[0]], fine.values[phase[1]]};
            call.outputs.draw(Figure{"", {{names[phase[0]], names[phase[1]], {orbit}}}},
                              call.scenario.name);
        }
    }
}

inline void solve_command(const Invocation& call) {
    const Arguments& arguments = call.arguments;
    if (arguments.has("--replicates")) {
        if (arguments.has("--phase")) {
            raise(ErrorCode::invalid_input, "--phase draws one run, so it takes no --replicates");
        }
        sweep_command(call);
        return;
    }
    for (const char* const option : {"--observe", "--large", "--threads"}) {
        if (arguments.has(option)) {
            raise(ErrorCode::invalid_input, "in solve, {} needs --replicates", option);
        }
    }
    solve_once(call);
}

} // namespace odelith::detail

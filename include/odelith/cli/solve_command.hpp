#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/methods.hpp>
#include <odelith/cli/progress_line.hpp>
#include <odelith/io/format.hpp>

#include <cstddef>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

inline void solve_command(const Invocation& call) {
    const auto& names = call.scenario.problem.compartments();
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
    const RunRequest request = call.run_request();
    const WatchedScenario watched(call.scenario.problem, call.console, "solving",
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

} // namespace odelith::detail

#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/progress_line.hpp>
#include <odelith/cli/scenario_analysis.hpp>

#include <ostream>

namespace odelith::detail {

inline void analyse_command(const Invocation& call) {
    const auto follow = call.arguments.assignments("--follow");
    if (follow.empty() && !(call.outputs.csv.empty() && call.outputs.plot.empty())) {
        raise(ErrorCode::invalid_input,
              "--csv and --plot give a bifurcation diagram, which needs --follow name=end");
    }
    const WatchedScenario watched(call.scenario.problem, call.console, "analysing", std::nullopt);
    const AnalysisReport analysis = analyse_scenario(
        watched.problem, call.arguments.run_request(),
        follow.empty() ? AnalysisRequest{} : AnalysisRequest{follow[0].first, follow[0].second});
    watched.line.wipe();
    call.console.out << analysis.report;
    call.outputs.write_data(call.console.out,
                            [&](std::ostream& out) { put_figure(out, analysis.diagram); });
    call.outputs.draw(analysis.diagram, call.scenario.name);
}

} // namespace odelith::detail

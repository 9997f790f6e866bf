#pragma once

#include <odelith/analysis/bifurcation.hpp>
#include <odelith/analysis/equilibrium.hpp>
#include <odelith/analysis/reproduction.hpp>
#include <odelith/analysis/step_stability.hpp>
#include <odelith/cli/requests.hpp>
#include <odelith/cli/scenario_problem.hpp>
#include <odelith/io/format_analysis.hpp>

#include <string>

namespace odelith::detail {

/// One part of a report. If it has no meaning for this model, the rest still has.
template <class Part>
std::string or_reason(const char* title, Part part) {
    try {
        return fmt::format("{}: {}\n", title, part());
    } catch (const Error& error) {
        return fmt::format("{}: none, as {}\n", title, error.what());
    }
}

inline void add_branch(AnalysisReport& analysis, const ErasedEquilibrium& steady,
                       const AnalysisRequest& request) {
    const auto branch = follow_branch(steady, request.parameter, request.end, usual_branch_points);
    for (const auto& change : branch.changes) {
        analysis.report += fmt::format("  its stability changes at {} = {:.6g}\n",
                                       request.parameter, change.value);
    }
    analysis.report += branch.fold ? fmt::format("  it ends or turns back at {} = {:.6g}\n",
                                                 request.parameter, branch.fold->value)
                                   : "";
    Figure all;
    for (const std::string& name : field_names(steady.state)) {
        all.panels.push_back(bifurcation_diagram(branch, request.parameter, name).panels[0]);
    }
    analysis.diagram = overlay(std::move(analysis.diagram), all);
}

inline AnalysisReport analyse_delays(const ScenarioDelays& delays, const ErasedProblem& problem,
                                     const AnalysisRequest& request) {
    if (!request.parameter.empty()) {
        raise(ErrorCode::unsupported, "--follow cannot take a model with delays");
    }
    AnalysisReport analysis;
    if (delays.r0) {
        analysis.report +=
            or_reason("R0", [&] { return fmt::format("{:.6g}", delays.r0(problem)); });
    }
    for (const ErasedEquilibrium& steady : delays.equilibria(problem)) {
        analysis.report += fmt::format("equilibrium: {:.6g}\n", steady);
    }
    return analysis;
}

inline AnalysisReport analyse_scenario(const ScenarioProblem& scenario, const RunRequest& changes,
                                       const AnalysisRequest& request) {
    const ErasedProblem problem = changed(scenario, changes);
    check_problem(problem).raise_if_any();
    if (scenario.delays) {
        return analyse_delays(*scenario.delays, problem, request);
    }
    AnalysisReport analysis;
    if (const auto epidemic = scenario.epidemic(problem)) {
        const Failure refusal = scenario.check_infections(problem);
        analysis.report += or_reason("R0", [&] {
            refusal.raise_if_any();
            return fmt::format("{:.6g}", find_next_generation(*epidemic).r0);
        });
        analysis.report += or_reason("elasticities of R0", [&] {
            refusal.raise_if_any();
            return fmt::format("{:.4g}", find_elasticities(*epidemic));
        });
    }
    for (const ErasedEquilibrium& steady : find_equilibria(problem, usual_starts)) {
        analysis.report += fmt::format("equilibrium: {:.6g}\n", steady);
        if (steady.stable && !has_memory(problem)) {
            analysis.report += or_reason("  largest stable step", [&] {
                return fmt::format("euler {:.6g}, rk4 {:.6g}, ab4 {:.6g}",
                                   max_stable_step(steady, Euler{}), max_stable_step(steady, Rk4{}),
                                   max_stable_step(steady, AdamsBashforth<4>{}));
            });
        }
        if (!request.parameter.empty()) {
            add_branch(analysis, steady, request);
        }
    }
    return analysis;
}

} // namespace odelith::detail

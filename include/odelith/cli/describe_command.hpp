#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/scenario_flows.hpp>
#include <odelith/io/format_equations.hpp>
#include <odelith/io/write_diagram.hpp>
#include <odelith/network/conserved_totals.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace odelith::detail {

/// A line for each flow, as `infection: S -> I`.
inline std::string flow_lines(const FlowNetwork& network) {
    const auto end = [&](const std::vector<std::size_t>& compartments) {
        std::string text;
        for (const std::size_t i : compartments) {
            text += (text.empty() ? "" : " + ") + network.compartments[i];
        }
        return text.empty() ? "outside" : text;
    };
    std::string lines;
    for (const FlowNetwork::Flow& flow : network.flows) {
        lines += fmt::format("{}: {} -> {}{}\n", flow.name, end(flow.inputs), end(flow.outputs),
                             flow.between_stages ? " (between stages)" : "");
    }
    return lines;
}

/// Each with its value at the start.
inline std::string conserved_lines(const FlowNetwork& network, const ErasedProblem& problem) {
    std::vector<ConservedTotal> totals = conserved_totals(network);
    drop_drifting_totals(totals, problem);
    std::string lines;
    for (const ConservedTotal& sum : totals) {
        lines += fmt::format("{} = {:.10g}\n", sum.text, sum.total(problem.initial));
    }
    return lines.empty() ? "none\n" : lines;
}

inline void describe_command(const Invocation& call) {
    const Arguments& arguments = call.arguments;
    if (arguments.has("--merge") && !arguments.has("--diagram")) {
        raise(ErrorCode::invalid_input, "--merge needs --diagram");
    }
    const ErasedProblem problem = changed(call.scenario.problem, call.run_request());
    problem.model.check_no_mass("the command describe").raise_if_any();
    if (has_memory(problem)) {
        check_problem(problem).raise_if_any();
    }
    const ScenarioFlows& flows = flows_for("describe", call.scenario.problem, problem);
    const FlowNetwork network = flows.network(problem);
    std::string report;
    if (arguments.has("--latex")) {
        report = latex(flows.equations(problem)) + '\n';
    } else {
        report = "Flows:\n" + flow_lines(network) + "\nEquations:\n";
        try {
            report += fmt::format("{}\n", flows.equations(problem));
        } catch (const Error& error) {
            report += fmt::format("none, as {}\n", error.what());
        }
        report += "\nConserved totals:\n" + conserved_lines(network, problem);
    }
    if (arguments.has("--diagram")) {
        write_diagram(arguments.text("--diagram"), network,
                      {.merge_elements = arguments.has("--merge")});
    }
    call.console.out << report;
}

} // namespace odelith::detail

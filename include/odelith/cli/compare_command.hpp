#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/methods.hpp>
#include <odelith/cli/progress_line.hpp>
#include <odelith/io/formatting.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Turns a run's values into their distances from the reference.
inline void subtract_reference(Columns& rows, const RunReport& reference) {
    for (std::size_t k = 0; k < rows.times.size(); ++k) {
        const std::vector<double> exact = reference.state_at(rows.times[k]);
        for (std::size_t i = 0; i < exact.size(); ++i) {
            rows.values[i][k] = std::abs(rows.values[i][k] - exact[i]);
        }
    }
}

inline RunRequest without_method(const RunRequest& asked) {
    return {.changes = asked.changes,
            .order = asked.order,
            .until = asked.until,
            .kernel = asked.kernel,
            .initial_derivatives = asked.initial_derivatives};
}

/// With the step or the tolerance, whichever that method takes.
inline RunRequest request_for(const std::string& name, const RunRequest& asked,
                              const Span<double>& span) {
    RunRequest own = without_method(asked);
    own.method = name;
    const OfferedMethod& method = method_named(name);
    if (method.by_chance) {
        raise(ErrorCode::invalid_input,
              "compare cannot take the method {}, as a stochastic run has no error to measure",
              method.name);
    }
    if (method.takes_step && (asked.step || !method.takes_tolerance)) {
        own.step =
            asked.step.value_or(std::abs(asked.until.value_or(span.end) - span.start) / 1000);
    } else {
        own.relative = asked.relative;
        own.absolute = asked.absolute;
    }
    return own;
}

inline const char* usual_methods(const ScenarioProblem& scenario, const RunRequest& asked,
                                 bool has_order) {
    if (solves_as_caputo(asked, has_order)) {
        return "fractional-abm,fractional-radau";
    }
    if (scenario.delays || !asked.kernel.is_caputo()) {
        return "rk4,auto";
    }
    return scenario.base.model.has_mass() ? "rodas5,radau,bdf" : "euler,rk4,ab4,auto";
}

inline void compare_command(const Invocation& call) {
    const RunRequest asked = call.run_request();
    const WatchedScenario watched(call.scenario.problem, call.console, "solving",
                                  asked.until.value_or(call.scenario.problem.base.span.end));
    const ScenarioProblem& problem = watched.problem;
    const bool memory = has_memory(changed(problem, asked));
    std::vector<RunRequest> requests;
    for (const std::string& name :
         split(call.arguments.text("--methods", usual_methods(problem, asked, memory)), ',')) {
        requests.push_back(request_for(name, asked, problem.base.span));
        choose_method(requests.back(), memory);
    }
    RunRequest tight = without_method(asked);
    tight.relative = memory || problem.delays ? 2e-13 : 5e-15;
    tight.absolute = memory ? std::optional(1e-20) : std::nullopt;
    const RunReport reference = solve_scenario(problem, tight);
    watched.line.wipe();
    reference.failure.raise_if_any();
    call.warn(reference.warnings, "the reference: ");

    std::vector<std::vector<std::string>> table{{"method", "step", "steps", "evaluations"}};
    table[0].insert(table[0].end(), problem.compartments().begin(), problem.compartments().end());
    Figure errors;
    for (const RunRequest& request : requests) {
        RunReport run = solve_scenario(problem, request);
        watched.line.wipe();
        if (run.failure && run.rows.times.empty()) {
            run.failure.raise_if_any(); // bad input
        }
        call.warn(run.warnings, request.method + ": ");
        subtract_reference(run.rows, reference);
        table.push_back(
            {request.method, request.step ? fmt::format("{:.6g}", *request.step) : "adaptive",
             std::to_string(run.statistics.steps), std::to_string(run.statistics.evaluations)});
        for (const std::vector<double>& column : run.rows.values) {
            table.back().push_back(
                run.failure ? "failed" : fmt::format("{:.3e}", *std::ranges::max_element(column)));
        }
        if (run.failure) {
            const Error& error = run.failure.error();
            call.console.err << request.method << ": "
                             << for_command_line(error.cause(), error.remedy()) << '\n';
        } else {
            errors = overlay(std::move(errors),
                             compartment_panels(problem.compartments(), run.rows.times,
                                                run.rows.values, request.method));
        }
    }
    call.console.err << fmt::format(
        "The largest absolute errors, against a run at a tolerance of {}:\n", *tight.relative);
    call.console.out << align_columns(table) << '\n';
    if (errors.panels.empty()) {
        raise(ErrorCode::non_finite, "every method failed");
    }
    errors = as_errors(std::move(errors));
    call.outputs.write_data(call.console.out, [&](std::ostream& out) { put_figure(out, errors); });
    call.outputs.draw(errors, call.scenario.name);
}

} // namespace odelith::detail

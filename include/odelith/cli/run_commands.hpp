#pragma once

#include <odelith/cli/arguments.hpp>
#include <odelith/cli/methods.hpp>
#include <odelith/cli/outputs.hpp>
#include <odelith/cli/scenario.hpp>
#include <odelith/io/format.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

// The commands solve, compare, analyse and sweep.
namespace odelith::detail {

struct Invocation {
    const cli::Scenario& scenario;
    const Arguments& arguments;
    const Outputs& outputs;
    const Console& console;
};

inline void solve_command(const Invocation& call) {
    const auto& names = call.scenario.problem.compartments;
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
    ErasedRun run = call.scenario.problem.solve(call.arguments.run_request());
    run.failure.raise_if_any();
    NumberTable table{names, std::move(run.rows.values)};
    table.names.insert(table.names.begin(), "t");
    table.columns.insert(table.columns.begin(), std::move(run.rows.times));
    call.outputs.write_data(call.console.out, [&](std::ostream& out) { table.write(out); }, true);
    call.console.err << fmt::format("{}\n", run.statistics);
    if (!call.outputs.plot.empty()) {
        const Columns fine = run.smooth();
        call.outputs.draw(phase.empty()
                              ? compartment_panels(names, fine.times, fine.values, "")
                              : Figure{"",
                                       {{names[phase[0]],
                                         names[phase[1]],
                                         {{"", fine.values[phase[0]], fine.values[phase[1]]}}}}},
                          call.scenario.name);
    }
}

/// Turns a run's values into their distances from the reference.
inline void subtract_reference(Columns& rows, const ErasedRun& reference) {
    for (std::size_t k = 0; k < rows.times.size(); ++k) {
        const std::vector<double> exact = reference.state_at(rows.times[k]);
        for (std::size_t i = 0; i < exact.size(); ++i) {
            rows.values[i][k] = std::abs(rows.values[i][k] - exact[i]);
        }
    }
}

inline void compare_command(const Invocation& call) {
    const ErasedProblem& problem = call.scenario.problem;
    const RunRequest asked = call.arguments.run_request();
    const bool memory = problem.has_memory(asked);
    const RunRequest plain{.changes = asked.changes, .order = asked.order, .until = asked.until};
    std::vector<RunRequest> entrants;
    for (const std::string& name :
         split(call.arguments.text("--methods", memory ? "fractional-abm,fractional-radau"
                                                       : "euler,rk4,ab4,auto"),
               ',')) {
        RunRequest& own = entrants.emplace_back(plain);
        own.method = name;
        if (takes_step(method_named(name))) {
            own.step = asked.step.value_or(
                std::abs(asked.until.value_or(problem.span.end) - problem.span.start) / 1000);
        } else {
            own.relative = asked.relative;
            own.absolute = asked.absolute;
        }
        choose_method(own, memory);
    }
    RunRequest tight = plain;
    tight.relative = memory ? 2e-13 : 5e-15;
    tight.absolute = 1e-20;
    const ErasedRun reference = problem.solve(tight);
    reference.failure.raise_if_any();

    std::vector<std::vector<std::string>> table{{"method", "step", "steps", "evaluations"}};
    table[0].insert(table[0].end(), problem.compartments.begin(), problem.compartments.end());
    Figure errors;
    for (const RunRequest& entrant : entrants) {
        ErasedRun run = problem.solve(entrant);
        if (run.failure && run.rows.times.empty()) {
            run.failure.raise_if_any(); // bad input
        }
        subtract_reference(run.rows, reference);
        table.push_back(
            {entrant.method, entrant.step ? fmt::format("{:.6g}", *entrant.step) : "adaptive",
             std::to_string(run.statistics.steps), std::to_string(run.statistics.evaluations)});
        for (const std::vector<double>& column : run.rows.values) {
            table.back().push_back(
                run.failure ? "failed" : fmt::format("{:.3e}", *std::ranges::max_element(column)));
        }
        if (run.failure) {
            call.console.err << entrant.method << ": " << run.failure.error().what() << '\n';
        } else {
            errors =
                overlay(std::move(errors), compartment_panels(problem.compartments, run.rows.times,
                                                              run.rows.values, entrant.method));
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

inline void analyse_command(const Invocation& call) {
    const auto follow = call.arguments.assignments("--follow");
    if (follow.empty() && !(call.outputs.csv.empty() && call.outputs.plot.empty())) {
        raise(ErrorCode::invalid_input,
              "--csv and --plot give a bifurcation diagram, which needs --follow name=end");
    }
    const ErasedAnalysis analysis = call.scenario.problem.analyse(
        call.arguments.run_request(),
        follow.empty() ? AnalysisRequest{} : AnalysisRequest{follow[0].first, follow[0].second});
    call.console.out << analysis.report;
    call.outputs.write_data(call.console.out,
                            [&](std::ostream& out) { put_figure(out, analysis.diagram); });
    call.outputs.draw(analysis.diagram, call.scenario.name);
}

/// Redraws itself on one line, and wipes that when it is full.
inline Progress progress_bar(std::ostream& terminal) {
    return progress(
        [&terminal, shown = std::size_t{101}](std::size_t done, std::size_t total) mutable {
            if (const std::size_t percent = 100 * done / total;
                percent != std::exchange(shown, percent)) {
                terminal << fmt::format("\r[{:<40}] {:3}%{}", std::string(percent * 40 / 100, '#'),
                                        percent, done == total ? "\r\x1b[K" : "")
                         << std::flush;
            }
        });
}

/// Unless the user has set the times, they are made finer while they do not resolve the peaks.
inline ErasedSweep resolved_sweep(const Invocation& call, const SweepRequest& plan) {
    const ErasedProblem& problem = call.scenario.problem;
    RunRequest request = call.arguments.run_request();
    for (const Between& range : plan.ranges) {
        if (std::ranges::count(request.changes, range.name,
                               &std::pair<std::string, double>::first) > 0 ||
            (range.name == "order" && request.order)) {
            raise(ErrorCode::invalid_input, "{} cannot be both set and varied", range.name);
        }
    }
    const bool given = request.every.has_value();
    const double length = std::abs(request.until.value_or(problem.span.end) - problem.span.start);
    for (int samples = 200;; samples *= 5) {
        request.every = given ? request.every : length > 0 ? length / samples : 1;
        ErasedSweep sweep = problem.sweep(request, plan);
        if (sweep.unresolved_peaks == 0) {
            return sweep;
        }
        if (given || samples == 5000) {
            call.console.err << fmt::format(
                "warning: the peaks of {} members are in doubt, as they change fast between "
                "samples; give a shorter --every or --until\n",
                sweep.unresolved_peaks);
            return sweep;
        }
    }
}

inline void sweep_command(const Invocation& call) {
    const Arguments& arguments = call.arguments;
    const SweepRequest plan{
        .ranges = arguments.ranges("--vary"),
        .design = arguments.choice<DesignKind>("--design", {"sobol", "latin", "grid"}),
        .members = arguments.count("--members", 1024),
        .seed = arguments.count("--seed", 1, 0),
        .observed = arguments.text("--observe", call.scenario.problem.usually_observed),
        .threads =
            arguments.has("--threads") ? Threads(arguments.count("--threads", 1)) : Threads(),
        .progress = call.console.err_is_terminal ? progress_bar(call.console.err) : Progress()};
    if (plan.ranges.empty()) {
        raise(ErrorCode::invalid_input, "sweep needs at least one --vary name=low:high");
    }
    const ErasedSweep sweep = resolved_sweep(call, plan);
    const std::vector<Curve>& curves = sweep.bands.panels[0].curves;
    const NumberTable bands{{"t", "mean", "q05", "q25", "median", "q75", "q95"},
                            {curves[0].x, curves[3].y, curves[0].y, curves[1].y, curves[2].y,
                             curves[1].upper, curves[0].upper}};
    call.outputs.write_data(call.console.out, [&](std::ostream& out) { bands.write(out); });

    std::vector<std::vector<std::string>> table{{"outcome", "mean", "5%", "median", "95%"}};
    for (const auto& [name, values] : sweep.outcomes) {
        table.push_back({name});
        for (const double figure :
             {values.mean(), values.quantile(0.05), values.median(), values.quantile(0.95)}) {
            table.back().push_back(fmt::format("{:.6g}", figure));
        }
    }
    call.console.err << fmt::format("{} members; the peak is that of {}\n",
                                    sweep.outcomes[0].second.count(), plan.observed);
    call.console.out << align_columns(table) << '\n';
    call.outputs.draw(sweep.bands, call.scenario.name);
}

} // namespace odelith::detail

#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/methods.hpp>
#include <odelith/cli/progress_line.hpp>
#include <odelith/erased/compartments.hpp>
#include <odelith/io/draws_file.hpp>
#include <odelith/io/formatting.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The first infected compartment, or else the first of all.
inline std::string usually_observed(const ScenarioProblem& scenario) {
    const auto infected = compartments_named(scenario.compartments(), scenario.infected);
    return scenario.compartments().at(infected.empty() ? 0 : infected.front());
}

/// Unless the user has set the times, they are made finer while they do not resolve the peaks.
inline SweepReport resolved_sweep(const Invocation& call, const SweepRequest& plan) {
    const ScenarioProblem& problem = call.scenario.problem;
    RunRequest request = call.run_request();
    for (const std::string& name : plan.names()) {
        if (std::ranges::count(request.changes, name, &std::pair<std::string, double>::first) > 0 ||
            (name == "order" && request.order)) {
            raise(ErrorCode::invalid_input, "{} cannot be both set and varied", name);
        }
    }
    const bool given = request.every.has_value();
    const double length =
        std::abs(request.until.value_or(problem.base.span.end) - problem.base.span.start);
    for (int samples = 200;; samples *= 5) {
        request.every = given ? request.every : length > 0 ? length / samples : 1;

        SweepReport sweep = sweep_scenario(problem, request, plan);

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

inline void take_draws(const Invocation& call, SweepRequest& plan) {
    if (!plan.ranges.empty() || call.arguments.has("--design") || call.arguments.has("--seed")) {
        raise(ErrorCode::invalid_input,
              "--draws-from takes the place of --vary, --design and --seed");
    }
    StoredDraws draws(call.arguments.text("--draws-from"),
                      every_setting(call.scenario.problem.base));
    call.console.err << fmt::format(
        "the draws set {}{}\n", joined(draws.names),
        draws.others.empty() ? "" : "; the model has no " + joined(draws.others));
    plan.members = call.arguments.count("--members", draws.rows.size());
    plan.drawn = std::move(draws.names);
    plan.draws = std::move(draws.rows);
}

inline void sweep_command(const Invocation& call) {
    const Arguments& arguments = call.arguments;
    SweepRequest plan{
        .ranges = arguments.ranges("--vary"),
        .design = arguments.choice<DesignKind>("--design", {"sobol", "latin", "grid"}),
        .members = arguments.count("--members", 1024),
        .seed = arguments.count("--seed", 1, 0),
        .observed = arguments.text("--observe", usually_observed(call.scenario.problem)),
        .threads =
            arguments.has("--threads") ? Threads(arguments.count("--threads", 1)) : Threads(),
        .progress = call.console.err_is_terminal ? progress_bar(call.console.err) : Progress()};
    if (arguments.has("--draws-from")) {
        take_draws(call, plan);
    } else if (plan.ranges.empty()) {
        raise(ErrorCode::invalid_input,
              "sweep needs at least one --vary name=low:high, or --draws-from");
    }
    const SweepReport sweep = resolved_sweep(call, plan);
    call.warn(sweep.warnings);
    const std::vector<Curve>& curves = sweep.bands.panels[0].curves;
    const NumberTable bands{{"t", "mean", "q05", "q25", "median", "q75", "q95"},
                            {curves[0].x, curves[3].y, curves[0].y, curves[1].y, curves[2].y,
                             curves[1].upper, curves[0].upper},
                            call.scenario.calendar};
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
    call.outputs.draw(call.dated(sweep.bands), call.scenario.name);
}

} // namespace odelith::detail

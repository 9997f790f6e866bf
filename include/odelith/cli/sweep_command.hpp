#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/methods.hpp>
#include <odelith/cli/progress_line.hpp>
#include <odelith/cli/scenario_flows.hpp>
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

/// That of `--observe`, where a total may go by its flow's name. Unless given, it is the first
/// total, or the first infected compartment, or else the first of all.
inline std::string observed_in(const ScenarioProblem& scenario, const Arguments& arguments) {
    const std::vector<std::string>& totals = arguments.all("--total");
    if (const std::string name = arguments.text("--observe"); !name.empty()) {
        const bool is_total = std::ranges::count(totals, name) > 0 &&
                              std::ranges::count(scenario.compartments(), name) == 0;
        return is_total ? total_column(name) : name;
    }
    if (!totals.empty()) {
        return total_column(totals.front());
    }
    const auto infected = compartments_named(scenario.compartments(), scenario.infected);
    return scenario.compartments().at(infected.empty() ? 0 : infected.front());
}

/// Unless the user has set the times, they are made finer while they do not resolve the peaks.
inline SweepReport resolved_sweep(const Invocation& call, const ScenarioProblem& problem,
                                  RunRequest request, const SweepRequest& plan) {
    for (const std::string& name : plan.names()) {
        if (std::ranges::count(request.changes, name, &std::pair<std::string, double>::first) > 0 ||
            (name == "order" && request.order)) {
            raise(ErrorCode::invalid_input, "{} cannot be both set and varied", name);
        }
        if (name == "order" && problem.total_count() > 0) {
            raise(ErrorCode::unsupported,
                  "a --total keeps the order 1, so the order of all compartments cannot be varied "
                  "with it");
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
    if (!plan.ranges.empty() || call.arguments.has("--design") ||
        (call.arguments.has("--seed") && plan.replicates == 0)) {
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

/// Replicates and a stochastic method go together. Unless named, that is Gillespie's.
inline void take_replicates(const Arguments& arguments, RunRequest& request, SweepRequest& plan) {
    if (!arguments.has("--replicates")) {
        if (names_chance(request) || arguments.has("--large")) {
            raise(ErrorCode::invalid_input, "{} needs --replicates",
                  names_chance(request) ? "a sweep by " + request.method : "--large");
        }
        return;
    }
    plan.replicates = arguments.count("--replicates", 1);
    plan.large = arguments.number("--large");
    if (request.method.empty() || lower_case(request.method) == "auto") {
        request.method = "gillespie";
    }
    if (!names_chance(request)) {
        raise(ErrorCode::invalid_input,
              "the method {} gives the same run each time; --replicates takes {}", request.method,
              methods_that(&OfferedMethod::by_chance));
    }
}

inline void put_outcomes(const Console& console, const SweepRequest& plan,
                         const SweepReport& sweep) {
    std::vector<std::vector<std::string>> table{{"outcome", "mean", "5%", "median", "95%"}};
    for (const auto& [name, values] : sweep.outcomes) {
        table.push_back({name});
        for (const double figure :
             {values.mean(), values.quantile(0.05), values.median(), values.quantile(0.95)}) {
            table.back().push_back(fmt::format("{:.6g}", figure));
        }
    }
    const std::size_t runs = sweep.outcomes[0].second.count();
    console.err << fmt::format("{}; the peak is that of {}\n",
                               plan.replicates == 0 ? fmt::format("{} members", runs)
                               : plan.replicates == runs
                                   ? fmt::format("{} replicates", runs)
                                   : fmt::format("{} members with {} replicates each",
                                                 runs / plan.replicates, plan.replicates),
                               plan.observed);
    console.out << align_columns(table) << '\n';
    if (plan.large && sweep.large) {
        console.out << fmt::format(
            "chance that {} reaches {}: {:.4g} (95% interval {:.4g} to {:.4g})\n", plan.observed,
            *plan.large, sweep.large->chance, sweep.large->low, sweep.large->high);
    }
}

/// It also serves `solve --replicates`.
inline void sweep_command(const Invocation& call) {
    const Arguments& arguments = call.arguments;
    RunRequest request = call.run_request();
    const ScenarioProblem scenario = with_total_columns(call.scenario.problem, request);
    SweepRequest plan{
        .ranges = arguments.ranges("--vary"),
        .design = arguments.choice<DesignKind>("--design", {"sobol", "latin", "grid"}),
        .members = arguments.count("--members", 1024),
        .seed = arguments.count("--seed", 1, 0),
        .observed = observed_in(scenario, arguments),
        .threads =
            arguments.has("--threads") ? Threads(arguments.count("--threads", 1)) : Threads(),
        .progress = call.console.err_is_terminal ? progress_bar(call.console.err) : Progress()};
    take_replicates(arguments, request, plan);
    if (arguments.has("--draws-from")) {
        take_draws(call, plan);
    } else if (plan.ranges.empty() && plan.replicates == 0) {
        raise(ErrorCode::invalid_input,
              "sweep needs at least one --vary name=low:high, or --draws-from, or --replicates");
    } else if (plan.ranges.empty() && (arguments.has("--members") || arguments.has("--design"))) {
        raise(ErrorCode::invalid_input, "--members and --design need a --vary name=low:high");
    }
    const SweepReport sweep = resolved_sweep(call, scenario, request, plan);
    call.warn(sweep.warnings);
    const std::vector<Curve>& curves = sweep.bands.panels[0].curves;
    const NumberTable bands{{"t", "mean", "q05", "q25", "median", "q75", "q95"},
                            {curves[0].x, curves[3].y, curves[0].y, curves[1].y, curves[2].y,
                             curves[1].upper, curves[0].upper},
                            call.scenario.calendar};
    call.outputs.write_data(call.console.out, [&](std::ostream& out) { bands.write(out); });
    put_outcomes(call.console, plan, sweep);
    call.outputs.draw(call.dated(sweep.bands), call.scenario.name);
}

} // namespace odelith::detail

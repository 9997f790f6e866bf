#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/scenario_problem.hpp>
#include <odelith/fit/estimation.hpp>
#include <odelith/io/format_fit.hpp>
#include <odelith/io/table/read_observations.hpp>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

namespace odelith::detail {

/// The user's options, and the scenario's defaults for whatever those leave open.
inline Arguments with_fit_defaults(const Arguments& given, const cli::Scenario& scenario,
                                   std::ostream& messages) {
    const std::vector<std::vector<std::string>> alternatives{
        {"--observe", "--incidence", "--increase"}, {"--origin", "--first-time"}};
    Arguments all = given;
    std::string taken;
    for (const auto& entry : scenario.fit_defaults) {
        bool decided = given.has(entry.first);
        for (const auto& group : alternatives) {
            decided = decided || (std::ranges::count(group, entry.first) > 0 &&
                                  std::ranges::any_of(group, [&](const std::string& option) {
                                      return given.has(option);
                                  }));
        }
        if (!decided) {
            all.given[entry.first].push_back(entry.second);
            taken += ' ' + entry.first + ' ' + entry.second;
        }
    }
    messages << (taken.empty() ? "" : scenario.name + " supplies" + taken + '\n');
    return all;
}

inline Observable observable_of(const Arguments& arguments) {
    std::vector<Observable> chosen;
    for (const auto& [option, measure] : {std::pair("--observe", Measure::level),
                                          {"--incidence", Measure::incidence},
                                          {"--increase", Measure::increase}}) {
        if (arguments.has(option)) {
            chosen.push_back(
                {measure, arguments.text(option), arguments.number("--scale").value_or(1)});
        }
    }
    if (chosen.size() != 1) {
        raise(ErrorCode::invalid_input, "say what the data count with one of --observe, "
                                        "--incidence and --increase, and a compartment");
    }
    return chosen[0];
}

inline Observations data_of(const Arguments& arguments, double start) {
    if (!arguments.has("--data")) {
        raise(ErrorCode::invalid_input, "fit needs --data FILE");
    }
    const Observations data =
        read_observations(arguments.text("--data"),
                          {.time = arguments.text("--time"),
                           .value = arguments.text("--value"),
                           .origin = arguments.text("--origin"),
                           .first_time = arguments.number("--first-time"),
                           .time_format = arguments.choice<TimeFormat>(
                               "--time-format", {"detect", "number", "dmy", "mdy", "ymd", "week"}),
                           .decimal_mark = arguments.character("--decimal-mark"),
                           .delimiter = arguments.character("--delimiter"),
                           .max_bytes = arguments.count("--max-bytes", TableFormat{}.max_bytes)});
    const bool placed = arguments.has("--origin") || arguments.has("--first-time");
    if (!placed && data.times.size() > 1 &&
        data.times.front() - start > 10 * (data.times.back() - data.times.front())) {
        raise(ErrorCode::invalid_time,
              "the data start at t = {}, long after the model does at {}. Say which of their times "
              "is 0 with --origin",
              data.times.front(), start);
    }
    return data;
}

/// In an SEIR model, new infections go to the exposed, and the infectious would show none.
inline void check_incidence(const ScenarioProblem& scenario, const std::string& compartment) {
    if (!scenario.infections) {
        raise(ErrorCode::unsupported, "--incidence needs a model with new_infections; for a "
                                      "compartment that adds up cases, take --increase");
    }
    ErasedState x = scenario.base.initial;
    ErasedState p = scenario.base.parameters;
    set_each(x, [](std::size_t i) { return 0.1 + (0.1 / static_cast<double>(i + 1)); });
    set_each(p, [](std::size_t /*i*/) { return 0.3; });
    const auto cases = flatten(slope_of(*scenario.infections, scenario.base.span.start, x, p));
    std::vector<std::string> receivers;
    for (std::size_t i = 0; i < cases.size(); ++i) {
        receivers.insert(receivers.end(), cases[i] != 0 ? 1 : 0, scenario.compartments()[i]);
    }
    if (!receivers.empty() && cases[field_index(x, compartment)] == 0) {
        raise(ErrorCode::invalid_input, "no new infections go to {}; they go to {}", compartment,
              joined(receivers));
    }
}

/// False unless the estimates can be taken as they are.
inline bool fit_command(const Invocation& call) {
    const Arguments arguments = with_fit_defaults(call.arguments, call.scenario, call.console.err);
    const FitOptions options{.likelihood = arguments.choice<Likelihood>(
                                 "--likelihood", {"least-squares", "poisson", "negative-binomial"}),
                             .starts = arguments.count("--starts", FitOptions{}.starts),
                             .seed = arguments.count("--seed", 1, 0),
                             .evaluations =
                                 arguments.count("--evaluations", FitOptions{}.evaluations)};
    const std::vector<Between> ranges = arguments.ranges("--free");
    if (ranges.empty()) {
        raise(ErrorCode::invalid_input, "fit needs at least one --free name=low:high");
    }
    const ScenarioProblem& scenario = call.scenario.problem;
    const RunRequest request = arguments.run_request();
    const Observable observed = observable_of(arguments);
    const ErasedProblem problem = changed(scenario, request);
    if (observed.measure == Measure::incidence) {
        check_incidence(scenario, observed.compartment);
    }
    const ObservationModel observation_model = scenario.observation_model(
        problem, request, observed, has_memory(problem) || names_an_order(ranges));
    const auto free = free_values(observation_model, ranges, options.likelihood);
    const Observations data = data_of(arguments, observation_model.start);
    call.console.err << fmt::format("{} runs from t = {} to {}, in {}; the model starts at {}\n",
                                    data.value_name, data.times.front(), data.times.back(),
                                    data.time_name, observation_model.start);
    if (const auto twice = std::ranges::adjacent_find(data.times);
        twice != data.times.end() && !observation_model.accumulates) {
        call.console.err << fmt::format(
            "note: t = {} has several rows, and each counts as an observation\n", *twice);
    }
    const FitReport report = estimate(observation_model, data, free, options);
    call.console.out << fmt::format("{}\n", report);
    call.warn(report.warnings());
    if (report.status == FitStatus::not_converged) {
        call.console.err << "The search did not converge, so no file was written\n";
        return false;
    }
    const NumberTable table{{report.data.time_name, report.data.value_name, "fitted"},
                            {report.data.times, report.data.values, report.fitted}};
    call.outputs.write_data(call.console.out, [&](std::ostream& out) { table.write(out); });
    call.outputs.draw(data_and_fit(report),
                      fmt::format("{}: {}", call.scenario.name, report.status));
    return report.ok();
}

} // namespace odelith::detail

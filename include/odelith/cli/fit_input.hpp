#pragma once

#include <odelith/cli/invocation.hpp>
#include <odelith/cli/scenario_flows.hpp>
#include <odelith/cli/scenario_problem.hpp>
#include <odelith/cli/table_options.hpp>
#include <odelith/fit/series_options.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// What `fit` and `sample` share: the series, and the model that observes them.
namespace odelith::detail {

/// Whether the arguments have this option, or one that stands in its place.
inline bool decides(const Arguments& given, const std::string& option) {
    const std::vector<std::vector<std::string>> alternatives{
        {"--observe", "--incidence", "--increase"}, {"--origin", "--first-time"}};
    return given.has(option) ||
           std::ranges::any_of(alternatives, [&](const std::vector<std::string>& group) {
               return std::ranges::count(group, option) > 0 &&
                      std::ranges::any_of(
                          group, [&](const std::string& other) { return given.has(other); });
           });
}

/// The user's options, and the scenario's defaults for whatever those leave open.
inline Arguments with_fit_defaults(const Arguments& given, const cli::Scenario& scenario,
                                   std::ostream& messages) {
    Arguments all = given;
    std::string taken;
    std::string dropped;
    const auto named = [&](const std::string& option, const std::string& range) {
        return std::ranges::any_of(given.all(option), [&](const std::string& word) {
            return split(word, '=')[0] == split(range, '=')[0];
        });
    };
    for (const auto& [option, value] : scenario.fit_defaults) {
        const bool free = option == "--free";
        if (free && given.has("--free")) {
            dropped += ' ' + split(value, '=')[0];
        } else if (!decides(given, option) &&
                   !(free && (named("--add-free", value) || named("--prior", value)))) {
            all.given[option].push_back(value);
            taken.append(" ").append(option).append(" ").append(value);
        }
    }
    for (const std::string& range : given.all("--add-free")) {
        all.given["--free"].push_back(range);
    }
    messages << (taken.empty() ? "" : scenario.name + " supplies" + taken + '\n');
    messages << (dropped.empty() ? ""
                                 : "--free replaces the free values of " + scenario.name + ":" +
                                       dropped + ". To add to them, use --add-free\n");
    return all;
}

inline Observable observable_of(const Arguments& arguments) {
    std::vector<Observable> chosen;
    for (const auto& [option, measure] : {std::pair("--observe", Measure::level),
                                          {"--incidence", Measure::incidence},
                                          {"--increase", Measure::increase}}) {
        if (arguments.has(option)) {
            chosen.push_back({measure, arguments.text(option)});
        }
    }
    if (chosen.size() != 1) {
        raise(ErrorCode::invalid_input, "say what the data count with one of --observe, "
                                        "--incidence and --increase, and a compartment");
    }
    return chosen[0];
}

/// Whether `--incidence` names a flow. A compartment of the same name comes first.
inline bool names_flow(const ScenarioProblem& scenario, const ErasedProblem& problem,
                       const std::string& name) {
    std::vector<std::string> known = scenario.compartments();
    if (scenario.delays) {
        if (scenario.delays->flows.empty()) {
            raise(ErrorCode::unsupported, "with delays, --incidence needs a model that has flows; "
                                          "for a compartment that adds up cases, take --increase");
        }
        name_index(scenario.delays->flows, name, "flow");
        return true;
    }
    if (!scenario.flows || std::ranges::count(known, name) > 0) {
        return false;
    }
    const auto flows = flows_for("--incidence", scenario, problem).names(problem);
    known.insert(known.begin(), flows.begin(), flows.end());
    name_index(known, name, "flow or compartment");
    return true;
}

/// In an SEIR model, new infections go to the exposed, and the infectious would show none.
inline void check_incidence(const ScenarioProblem& scenario, const ErasedProblem& problem,
                            const std::string& compartment) {
    if (!scenario.infections && scenario.flows) {
        raise(ErrorCode::unsupported,
              "the model does not say which compartments are infected, so give --incidence one of "
              "its flows: {}",
              joined(flows_for("--incidence", scenario, problem).names(problem)));
    }
    if (!scenario.infections) {
        raise(ErrorCode::unsupported,
              "--incidence needs a model with new_infections or flows; for a "
              "compartment that adds up cases, take --increase");
    }
    scenario.check_infections(problem).raise_if_any();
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

/// Each `--balance S=I,R`. The total is the scenario's, unless `--set` has changed S too.
inline std::vector<Balance> balances_of(const Arguments& arguments, const ErasedProblem& base,
                                        const ErasedProblem& changed, std::ostream& messages) {
    std::vector<Balance> balances;
    for (const std::string& word : arguments.all("--balance")) {
        const auto sides = split(word, '=');
        if (sides.size() != 2) {
            raise(ErrorCode::invalid_input,
                  "--balance takes compartments, as in S=I or S=E,I, not \"{}\"", word);
        }
        Balance balance{field_index(base.initial, sides[0]), {}, 0};
        const bool is_set =
            std::ranges::count(arguments.assignments("--set"), "initial." + sides[0],
                               &std::pair<std::string, double>::first) > 0;
        const ErasedProblem& problem = is_set ? changed : base;
        balance.total = problem.initial.flat[balance.remainder];
        for (const std::string& name : split(sides[1], ',')) {
            const std::size_t place = field_index(problem.initial, name);
            if (place == balance.remainder || std::ranges::count(balance.others, place) > 0) {
                raise(ErrorCode::invalid_input, "--balance names {} twice", name);
            }
            balance.others.push_back(place);
            balance.total += problem.initial.flat[place];
        }
        messages << fmt::format("{} and {} start with a total of {:.10g}\n", sides[0], sides[1],
                                balance.total);
        balances.push_back(std::move(balance));
    }
    return balances;
}

/// The options of each series: its own, and those before the first `--series` that it leaves open.
inline std::vector<Arguments> series_arguments(const Arguments& shared) {
    std::vector<Arguments> all = shared.series.empty() ? std::vector<Arguments>(1) : shared.series;
    for (Arguments& own : all) {
        const Arguments given = own;
        for (const auto& [option, values] : shared.given) {
            if (option == "--where") {
                own.given[option].insert(own.given[option].end(), values.begin(), values.end());
            } else if (!decides(given, option)) {
                own.given[option] = values;
            }
        }
    }
    return all;
}

struct FitInput {
    ErasedProblem problem;
    ObservationModel model;
    std::vector<GivenSeries> series;
    std::optional<Calendar> calendar;

    /// `free` are the names of what is estimated.
    FitInput(const Invocation& call, const Arguments& arguments,
             const std::vector<std::string>& free)
        : problem(changed(call.scenario.problem, arguments.run_request())),
          calendar(call.scenario.calendar) {
        const ScenarioProblem& scenario = call.scenario.problem;
        const std::vector<Arguments> all = series_arguments(arguments);
        ObservationRequest request{{},
                                   balances_of(arguments, scenario.base, problem, call.console.err),
                                   has_memory(problem) || names_an_order(free)};
        check_kernel(scenario, arguments.run_request(), request.with_memory);
        request.with_memory = request.with_memory || !arguments.kernel().is_caputo();
        for (const Arguments& own : all) {
            Observable& observed = request.observed.emplace_back(observable_of(own));
            if (observed.measure == Measure::incidence) {
                observed.is_flow = names_flow(scenario, problem, observed.name);
                if (!observed.is_flow) {
                    check_incidence(scenario, problem, observed.name);
                }
            }
        }
        model = scenario.observation_model(problem, arguments.run_request(), request);
        for (std::size_t s = 0; s < all.size(); ++s) {
            add_series(all[s], s > 0 && !decides(arguments.series[s], "--origin"));
            describe(series.back().data, request.observed[s].measure, call.console.err);
        }
    }

  private:
    /// The first table with dates sets the calendar for those that follow it.
    void add_series(Arguments own, bool follows) {
        if (follows && calendar) {
            own.given.erase("--origin");
            own.given.erase("--first-time");
        }
        const auto likelihood =
            own.choice<Likelihood>("--likelihood", {"least-squares", "poisson", "negative-binomial",
                                                    "binomial", "normal"});
        series.push_back({data_of(own, model.start, calendar),
                          {.name = own.text("--series"),
                           .likelihood = likelihood,
                           .scale = own.number("--scale").value_or(1),
                           .weight = own.number("--weight").value_or(1)}});
        calendar = series.back().data.calendar ? series.back().data.calendar : calendar;
    }

    void describe(const Observations& data, Measure measure, std::ostream& messages) const {
        const bool counted = measure != Measure::level && !data.periods.empty();
        messages << fmt::format(
            "{} runs from t = {} to {}, in {}; the model starts at {}\n", data.value_name,
            counted ? data.periods.front().start : data.times.front(),
            counted ? data.periods.back().end : data.times.back(), data.time_name, model.start);
        if (const auto twice = std::ranges::adjacent_find(data.times);
            twice != data.times.end() && measure == Measure::level) {
            messages << fmt::format(
                "note: t = {} has several rows, and each counts as an observation\n", *twice);
        }
    }
};

} // namespace odelith::detail

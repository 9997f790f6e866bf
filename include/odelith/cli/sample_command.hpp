#pragma once

#include <odelith/cli/band_outputs.hpp>
#include <odelith/cli/derived.hpp>
#include <odelith/io/draws_file.hpp>
#include <odelith/io/format_posterior.hpp>
#include <odelith/posterior/sampling.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

inline Prior prior_named(std::string family, const std::vector<double>& a) {
    struct Family {
        std::string name;
        std::string arguments;
        Prior (*make)(const std::vector<double>&);
    };
    using Numbers = const std::vector<double>&;
    const std::vector<Family> families{
        {"uniform", "low,high", [](Numbers x) { return prior::uniform(x[0], x[1]); }},
        {"log-uniform", "low,high", [](Numbers x) { return prior::log_uniform(x[0], x[1]); }},
        {"normal", "mean,deviation", [](Numbers x) { return prior::normal(x[0], x[1]); }},
        {"log-normal", "mean of log,deviation of log",
         [](Numbers x) { return prior::log_normal(x[0], x[1]); }},
        {"exponential", "rate", [](Numbers x) { return prior::exponential(x[0]); }},
        {"gamma", "shape,rate", [](Numbers x) { return prior::gamma(x[0], x[1]); }},
        {"beta", "a,b", [](Numbers x) { return prior::beta(x[0], x[1]); }},
        {"student-t", "degrees,centre,scale",
         [](Numbers x) { return prior::student_t(x[0], x[1], x[2]); }},
        {"cauchy", "centre,scale", [](Numbers x) { return prior::cauchy(x[0], x[1]); }}};
    std::ranges::replace(family, '_', '-');
    const Family& found = families[place_of_name(families, lower_case(family), "prior")];
    if (a.size() != split(found.arguments, ',').size()) {
        raise(ErrorCode::invalid_input, "the prior is written {}({})", found.name, found.arguments);
    }
    return found.make(a);
}

/// `name=family(a,b)`, with `:low:high` after it to cut it. Either bound may be left empty.
inline NamedPrior prior_of(std::string word) {
    std::erase(word, ' ');
    const std::size_t equals = word.find('=');
    const std::size_t open = word.find('(');
    const std::size_t close = word.find(')');
    const auto bounds = close == std::string::npos ? std::vector<std::string>()
                                                   : split(word.substr(close + 1), ':');
    if (!(equals < open && open < close) || bounds.empty() || !bounds[0].empty() ||
        bounds.size() > 3) {
        raise(ErrorCode::invalid_input,
              "--prior is written as in 'beta=normal(2,1)' or, to cut it at 0, "
              "'beta=normal(2,1):0'; not \"{}\"",
              word);
    }
    std::vector<double> numbers;
    for (const std::string& number : split(word.substr(open + 1, close - open - 1), ',')) {
        numbers.push_back(Arguments::to_number("--prior", number));
    }
    const auto bound = [&](std::size_t k, double none) {
        return k < bounds.size() && !bounds[k].empty() ? Arguments::to_number("--prior", bounds[k])
                                                       : none;
    };
    return {word.substr(0, equals), prior_named(word.substr(equals + 1, open - equals - 1), numbers)
                                        .between(bound(1, -HUGE_VAL), bound(2, HUGE_VAL))};
}

inline std::vector<NamedPrior> priors_of(const Arguments& arguments) {
    std::vector<NamedPrior> priors;
    for (const std::string& word : arguments.all("--prior")) {
        priors.push_back(prior_of(word));
    }
    for (const auto& [name, low, high, spacing] : arguments.ranges("--free")) {
        priors.push_back(
            {name, (spacing == Spacing::linear ? prior::uniform : prior::log_uniform)(low, high)});
    }
    if (priors.empty()) {
        raise(ErrorCode::invalid_input,
              "sample needs at least one --prior, such as 'beta=normal(2,1):0'");
    }
    return priors;
}

/// With a column for each value that differs from the scenario's, so that `sweep` needs no more.
inline void put_scenario_draws(std::ostream& out, const PosteriorReport& report,
                               const ErasedProblem& base) {
    std::map<std::string, double> usual;
    const std::vector<double> values = setting_values(base);
    for (std::size_t k = 0; const Setting& setting : every_setting(base)) {
        usual[setting.name] = values[k++];
    }
    put_draws(out, report, usual,
              has_memory(base) && model_of(report).settings.size() < values.size());
}

/// False unless the draws pass every check.
inline bool sample_command(const Invocation& call) {
    const Arguments arguments = with_fit_defaults(call.arguments, call.scenario, call.console.err);
    if (arguments.has("--csv") && !arguments.kernel().is_caputo()) {
        call.console.err << "warning: a file of draws does not record the kernel. Give the same "
                            "--kernel wherever you use it\n";
    }
    const SampleOptions usual;
    const SampleOptions options{.chains = arguments.count("--chains", usual.chains),
                                .warmup = arguments.count("--warmup", usual.warmup, 0),
                                .draws = arguments.count("--draws", usual.draws),
                                .seed = arguments.count("--seed", 1, 0),
                                .acceptance =
                                    arguments.number("--acceptance").value_or(usual.acceptance),
                                .depth = arguments.count("--depth", usual.depth)};
    const std::vector<NamedPrior> priors = priors_of(arguments);
    const FitInput input(call, arguments, names_in(priors));
    BandOptions band_options = band_options_of(arguments, input);
    const std::vector<NamedDerived> derived = derived_of(arguments, call.scenario.problem, input);

    ProgressLine line(call.console, "sampling");
    PosteriorReport report = draw_posterior(
        input.model, input.series, priors, options,
        arguments.has("--threads") ? Threads(arguments.count("--threads", 1)) : Threads(),
        line.as_option());
    for (const NamedDerived& each : derived) {
        // The draws may have taken long, so none of these is worth losing them for.
        try_derived({each.name, each.value, false}, call.console, line,
                    [&](const NamedDerived& own) {
                        add_derived(report, own.name, [&](const std::vector<double>& values) {
                            line.show(std::nullopt);
                            return own.value(values);
                        });
                    });
    }
    line.wipe();
    const std::vector<Warning> warnings = std::exchange(report.solve_warnings, {});
    call.console.out << fmt::format("{}\n", report) << std::flush;
    call.warn(warnings);
    call.outputs.write_data(call.console.out, [&](std::ostream& out) {
        put_scenario_draws(out, report, call.scenario.problem.base);
    });

    std::vector<Bands> all;
    for (std::size_t s = 0;
         s < report.series.size() && (arguments.has("--bands") || arguments.has("--plot")); ++s) {
        band_options.series = report.series[s];
        all.push_back(credible_bands(report, band_options, [&] { line.show(std::nullopt); }));
    }
    line.wipe();
    const std::string title =
        call.scenario.name + (report.ok() ? ": posterior" : ": posterior, not reliable");
    call.outputs.draw(put_out_bands(call, all, warnings), title);
    if (arguments.has("--pairs-plot")) {
        std::vector<std::string> names = names_in(report.marginals);
        if (constexpr std::size_t most = 13; names.size() > most) {
            call.console.err << fmt::format("note: the pairs are those of the first {} values\n",
                                            most);
            names.resize(most);
        }
        draw_figure(arguments.text("--pairs-plot"), draw_pairs(report, names), title);
    }
    return report.ok();
}

} // namespace odelith::detail

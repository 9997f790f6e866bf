#pragma once

#include <odelith/cli/band_outputs.hpp>
#include <odelith/cli/derived.hpp>
#include <odelith/fit/bands.hpp>
#include <odelith/fit/estimation.hpp>
#include <odelith/fit/profile.hpp>
#include <odelith/io/estimates_file.hpp>
#include <odelith/io/format_fit.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

inline std::vector<Profile> profiles_of(const Invocation& call, const FitReport& report,
                                        const std::vector<NamedDerived>& derived, double level) {
    std::vector<NamedDerived> all;
    all.reserve(report.estimates.size() + derived.size());
    for (const Estimate& estimate : report.estimates) {
        all.push_back({estimate.name, {}});
    }
    all.insert(all.end(), derived.begin(), derived.end());
    std::vector<Profile> profiles;
    ProgressLine line(call.console, "profiling");
    const auto tick = [&] {
        line.show(static_cast<double>(profiles.size()) / static_cast<double>(all.size()));
    };
    for (const NamedDerived& each : all) {
        try_derived(each, call.console, line, [&](const NamedDerived& own) {
            profiles.push_back(profile_of(report, own.name, own.value, level, tick));
        });
    }
    return profiles;
}

/// Several series stand one under another, with their names in a first column. One has a column of
/// dates if it is `dated`.
inline void put_fitted(std::ostream& out, const FitReport& report, bool dated) {
    if (report.series.size() == 1) {
        NumberTable{{report.data.time_name, report.data.value_name, "fitted"},
                    {report.data.times, report.data.values, report.fitted},
                    dated ? report.data.calendar : std::nullopt}
            .write(out);
        return;
    }
    out << "series,t,date,observed,fitted\n";
    for (const FittedSeries& series : report.series) {
        const Observations& data = series.data;
        const std::vector<double>& fitted = series.fitted;
        const std::optional<Calendar> calendar = data.calendar;
        for (std::size_t i = 0; i < fitted.size(); ++i) {
            out << fmt::format("{},{},{},{},{}\n", csv_cell(series.name), data.times[i],
                               calendar ? calendar->date(data.times[i]) : "",
                               csv_cell(data.values[i]), csv_cell(fitted[i]));
        }
    }
}

/// Bands if the fit has them.
inline Figure put_out_fit(const Invocation& call, const FitReport& report, BandOptions options,
                          const std::vector<Warning>& told) {
    if (!call.arguments.has("--bands") && !call.arguments.has("--plot")) {
        return {};
    }
    if (report.status == FitStatus::not_identifiable) {
        call.console.err << "A value is not identifiable, so there are no bands\n";
        return data_and_fit(report);
    }
    std::vector<Bands> all;
    for (const FittedSeries& series : report.series) {
        options.series = series.name;
        all.push_back(confidence_bands(report, options));
    }
    return put_out_bands(call, all, told);
}

/// False unless the estimates can be taken as they are.
inline bool fit_command(const Invocation& call) {
    const Arguments arguments = with_fit_defaults(call.arguments, call.scenario, call.console.err);
    const FitOptions options{.starts = arguments.count("--starts", FitOptions{}.starts),
                             .seed = arguments.count("--seed", 1, 0),
                             .evaluations =
                                 arguments.count("--evaluations", FitOptions{}.evaluations)};
    const std::vector<Between> ranges = arguments.ranges("--free");
    const bool profiled = arguments.has("--profile") || arguments.has("--profile-plot");
    if (ranges.empty()) {
        raise(ErrorCode::invalid_input, "fit needs at least one --free name=low:high");
    }
    if (arguments.has("--derive") && !profiled) {
        raise(ErrorCode::invalid_input, "--derive needs --profile");
    }
    if (arguments.has("--save") && !arguments.kernel().is_caputo()) {
        raise(ErrorCode::unsupported,
              "a file of estimates does not record the kernel, so --save takes only the kernel "
              "caputo; give the estimates to other commands with --set");
    }
    const FitInput input(call, arguments, checked_names(ranges));
    const BandOptions band_options = band_options_of(arguments, input);
    const std::vector<NamedDerived> derived = derived_of(arguments, call.scenario.problem, input);

    ProgressLine line(call.console, "fitting");
    FitReport report = estimate(input.model, input.series, ranges, options, line.as_option());
    line.wipe();
    const std::vector<Warning> warnings = std::exchange(report.solve_warnings, {});
    call.console.out << fmt::format("{}\n", report) << std::flush;
    call.warn(warnings);
    if (report.status == FitStatus::not_converged) {
        call.console.err << "The search did not converge, so no file was written\n";
        return false;
    }
    call.outputs.write_data(call.console.out, [&](std::ostream& out) {
        put_fitted(out, report, !input.series[0].data.periods.empty() || call.scenario.calendar);
    });
    write_file(arguments.text("--save"), call.console.out,
               [&](std::ostream& out) { put_estimates(out, report); });
    const std::vector<Profile> profiles =
        profiled ? profiles_of(call, report, derived, band_options.level) : std::vector<Profile>();
    call.console.out << (profiled ? profile_table(profiles) + '\n' : "");
    const std::string title = fmt::format("{}: {}", call.scenario.name, report.status);
    call.outputs.draw(put_out_fit(call, report, band_options, warnings), title);
    draw_figure(arguments.text("--profile-plot"), profile_curves(profiles), title);
    return report.ok() && std::ranges::none_of(profiles, [](const Profile& each) {
               return std::ranges::min(each.deviances) < -0.01;
           });
}

} // namespace odelith::detail

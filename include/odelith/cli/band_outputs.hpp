#pragma once

#include <odelith/cli/fit_input.hpp>
#include <odelith/io/bands_csv.hpp>
#include <odelith/io/plot/fit_figures.hpp>

#include <algorithm>
#include <ostream>
#include <vector>

namespace odelith::detail {

/// Checked before the work, so that none of it is lost.
inline BandOptions band_options_of(const Arguments& arguments, const FitInput& input) {
    const BandOptions options{.level = arguments.number("--level").value_or(0.95),
                              .until = arguments.time("--forecast", input.calendar)};
    if (!(options.level > 0 && options.level < 1)) {
        raise(ErrorCode::invalid_input,
              "--level is {}, but it must lie between 0 and 1, such as 0.95", options.level);
    }
    if (options.until && !arguments.has("--bands") && !arguments.has("--plot")) {
        raise(ErrorCode::invalid_input,
              "--forecast needs --bands or --plot, to say where the forecast is written");
    }
    for (const GivenSeries& series : input.series) {
        if (options.until && *options.until < series.data.times.back()) {
            raise(ErrorCode::invalid_time, "--forecast is t = {}, but the data go on to {}",
                  *options.until, series.data.times.back());
        }
    }
    return options;
}

/// Writes the file of `--bands`, and returns their figure.
inline Figure put_out_bands(const Invocation& call, const std::vector<Bands>& all,
                            const std::vector<Warning>& told) {
    Figure figure;
    for (const Bands& bands : all) {
        std::vector<Warning> fresh = bands.warnings();
        std::erase_if(
            fresh, [&](const Warning& warning) { return std::ranges::count(told, warning) > 0; });
        call.warn(fresh, "the bands of " + bands.name + ": ");
        figure.panels.push_back(data_and_bands(bands).panels[0]);
    }
    write_file(call.arguments.text("--bands"), call.console.out,
               [&](std::ostream& out) { put_bands(out, all); });
    return figure;
}

} // namespace odelith::detail

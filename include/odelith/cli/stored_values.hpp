#pragma once

#include <odelith/cli/scenario.hpp>
#include <odelith/cli/table_options.hpp>
#include <odelith/io/estimates_file.hpp>

namespace odelith::detail {

/// The scenario with the values of `--estimates`, and with the calendar of that file or `--origin`.
inline cli::Scenario with_stored_values(cli::Scenario scenario, const Arguments& arguments) {
    const auto take = [&](const Calendar& calendar, const char* source) {
        if (scenario.calendar && scenario.calendar != calendar) {
            raise(ErrorCode::invalid_time, "the model's time is in {}, but {} has it in {}",
                  scenario.calendar->time_name(), source, calendar.time_name());
        }
        scenario.calendar = calendar;
    };
    if (arguments.has("--estimates")) {
        const StoredEstimates stored = read_estimates(arguments.text("--estimates"));
        stored.apply(scenario.problem.base);
        if (stored.clock.unit > 0) {
            take(Calendar(stored.clock), "--estimates");
        }
    }
    if (arguments.has("--origin")) {
        take(Calendar(arguments.text("--origin"),
                      unit_of(arguments, "--model-unit").value_or(TimeUnit::day)),
             "--origin");
    } else if (arguments.has("--model-unit")) {
        raise(ErrorCode::invalid_input, "--model-unit needs --origin");
    }
    return scenario;
}

} // namespace odelith::detail

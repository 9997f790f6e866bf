#pragma once

#include <odelith/cli/arguments.hpp>
#include <odelith/io/table/read_observations.hpp>

#include <optional>
#include <string>

namespace odelith::detail {

inline std::optional<TimeUnit> unit_of(const Arguments& arguments, const std::string& option) {
    return arguments.has(option)
               ? std::optional(arguments.choice<TimeUnit>(option, {"day", "week", "month", "year"}))
               : std::nullopt;
}

/// `calendar` is the scenario's or an earlier table's. It serves unless the table has an origin.
inline TableFormat table_format_of(const Arguments& arguments,
                                   const std::optional<Calendar>& calendar) {
    TableFormat format{
        .time = arguments.text("--time"),
        .value = arguments.text("--value"),
        .origin = arguments.text("--origin"),
        .first_time = arguments.number("--first-time"),
        .time_format =
            arguments.choice<TimeFormat>("--time-format", {"detect", "number", "dmy", "mdy", "ymd",
                                                           "week", "month", "spreadsheet"}),
        .decimal_mark = arguments.character("--decimal-mark"),
        .delimiter = arguments.character("--delimiter"),
        .max_bytes = arguments.count("--max-bytes", TableFormat{}.max_bytes),
        .from = arguments.text("--from"),
        .to = arguments.text("--to"),
        .period = unit_of(arguments, "--period"),
        .dated = arguments.text("--dated") == "last_day"
                     ? Dated::last_day
                     : arguments.choice<Dated>("--dated", {"detect", "start", "end", "last-day"}),
        .weeks = arguments.choice<Weeks>("--weeks", {"detect", "iso", "epidemiological"}),
        .time_unit = unit_of(arguments, "--time-unit"),
        .model_unit = unit_of(arguments, "--model-unit"),
        .cumulative = arguments.has("--cumulative"),
        .dash_is_zero = arguments.has("--dash-is-zero"),
        .trials = arguments.text("--trials")};
    for (const std::string& word : arguments.all("--where")) {
        const std::size_t equals = word.find('=');
        if (equals == std::string::npos) {
            raise(ErrorCode::invalid_input, "--where takes column=value, not \"{}\"", word);
        }
        format.where.emplace_back(word.substr(0, equals), word.substr(equals + 1));
    }
    if (format.origin.empty() && !format.first_time) {
        format.calendar = calendar;
    } else if (calendar && !format.model_unit) {
        format.model_unit = calendar->unit();
    }
    return format;
}

inline Observations data_of(const Arguments& arguments, double start,
                            const std::optional<Calendar>& calendar) {
    if (!arguments.has("--data")) {
        raise(ErrorCode::invalid_input, "the observations are missing: give --data FILE");
    }
    const TableFormat format = table_format_of(arguments, calendar);
    const Observations data = read_observations(arguments.text("--data"), format);
    const bool placed = !format.origin.empty() || format.first_time || format.calendar;
    if (!placed && data.times.size() > 1 &&
        data.times.front() - start > 10 * (data.times.back() - data.times.front())) {
        const auto& doubts = data.warnings();
        const std::string cause = text_of(
            "the data start at t = {}, long after the model does at {}", data.times.front(), start);
        raise(doubts.empty() ? Error(ErrorCode::invalid_time,
                                     cause + ". Say which of their times is 0 with --origin")
                             : Error(ErrorCode::invalid_time,
                                     cause + ", and --origin is not given; " + doubts[0].cause(),
                                     doubts[0].remedy));
    }
    return data;
}

} // namespace odelith::detail

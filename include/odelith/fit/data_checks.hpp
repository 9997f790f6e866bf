#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/sorting.hpp>
#include <odelith/fit/gaps.hpp>
#include <odelith/fit/likelihood.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/series_options.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

namespace odelith::detail {

inline void check_lengths(const Observations& data) {
    if (data.times.size() != data.values.size()) {
        raise(ErrorCode::invalid_input, "the observations have {} times but {} values",
              data.times.size(), data.values.size());
    }
    if (!data.trials.empty() && data.trials.size() != data.values.size()) {
        raise(ErrorCode::invalid_input, "the observations have {} values but {} numbers of trials",
              data.values.size(), data.trials.size());
    }
    if (!std::ranges::all_of(data.times, [](double t) { return is_finite(t); })) {
        raise(ErrorCode::invalid_time, "the time of every observation must be finite");
    }
}

/// A program may have changed the times after reading, and left the periods as they were.
inline bool periods_match_times(const Observations& data) {
    const double day = data.calendar ? 1 / data.calendar->clock().unit : 0;
    for (std::size_t i = 0; i < data.periods.size() && i < data.times.size(); ++i) {
        const double lead =
            data.periods[i].end - data.times[i]; // a week may stand for its last day
        if (!(std::min(std::abs(lead), std::abs(lead - day)) <=
              1e-9 * std::abs(data.times[i]) + 1e-12)) {
            return false;
        }
    }
    return data.periods.empty() || data.periods.size() == data.times.size();
}

inline void sort_by_time(Observations& data) {
    std::vector<std::size_t> order(data.times.size());
    std::iota(order.begin(), order.end(), 0);
    sort_stably(order, [&](std::size_t i) { return data.times[i]; });
    const auto arrange = [&](auto& column) {
        const auto given = column;
        for (std::size_t i = 0; i < given.size(); ++i) {
            column[i] = given[order[i]];
        }
    };
    arrange(data.times);
    arrange(data.values);
    arrange(data.periods);
    arrange(data.trials);
}

/// Each row counts from the one before, and the first from the start, or from the row before a
/// window.
inline void count_from_row_before(Observations& data, double start) {
    double first = start;
    if (data.time_before && !data.times.empty() && *data.time_before < data.times[0]) {
        first = std::max(*data.time_before, start);
        if (*data.time_before < start - (1e-9 * (data.times[0] - start))) {
            data.values[0] = std::nan("");
            data.table_warnings.push_back(warning_of(
                WarningCode::unclear_period,
                text_of("the row at {} is left out, as it counts from {}, before the span starts",
                        time_text(data, data.times[0]), time_text(data, *data.time_before))));
        }
    }
    for (std::size_t i = 0; i < data.times.size(); ++i) {
        data.periods.push_back({i == 0 ? first : data.times[i - 1], data.times[i]});
        if (data.periods[i].start != data.times[i] || std::isnan(data.values[i])) {
            continue;
        }
        const auto told =
            std::ranges::find(data.table_warnings, WarningCode::repeated_times, &Warning::code);
        const std::string cause =
            text_of("the incidence at {} covers no time, since {} there too. Each row counts the "
                    "cases since the one before",
                    time_text(data, data.times[i]),
                    data.times[i] == start ? "the span starts" : "another row is");
        if (data.times[i] == start && data.calendar) {
            raise(Error(ErrorCode::invalid_time, cause,
                        {"dated", "If a row's date starts its period, set `dated` to start"}));
        }
        raise(told == data.table_warnings.end()
                  ? Error(ErrorCode::invalid_time, cause)
                  : Error(ErrorCode::invalid_time, cause + "; " + told->cause(), told->remedy));
    }
    warn_of_gaps(data);
}

inline void check_value(const Observations& data, std::size_t i, Likelihood likelihood) {
    const double value = data.values[i];
    const auto refuse = [&](const std::string& reason) {
        raise(ErrorCode::invalid_input, "the observation at {} is {}{}",
              time_text(data, data.times[i]), value, reason);
    };
    if (!is_finite(value)) {
        refuse("");
    }
    if (is_for_counts(likelihood) && (value < 0 || value != std::floor(value))) {
        refuse(", but this likelihood is for counts; take least squares");
    }
    if (likelihood == Likelihood::binomial) {
        if (data.trials.empty()) {
            raise(Error(ErrorCode::invalid_input,
                        "the binomial likelihood needs to know how many were tested",
                        {"trials", "Give the observations their `trials`"}));
        }
        if (const double n = data.trials[i]; !is_finite(n) || n < value || n != std::floor(n)) {
            refuse(text_of(" of {} trials, which must be a whole number, and at least as many", n));
        }
    }
}

inline void check_row(const Observations& data, std::size_t i, bool accumulates, double start) {
    const double first =
        accumulates ? std::min(data.periods[i].start, data.times[i]) : data.times[i];
    if (first < start) {
        raise(Error(
            ErrorCode::invalid_time,
            text_of("there is an observation {} {}, before the span starts at {}",
                    first < data.times[i] ? "from" : "at", time_text(data, first), start),
            data.calendar
                ? Remedy{"origin", "Set an earlier `origin`, or leave the row out with `from`"}
                : Remedy{}));
    }
    if (accumulates && !std::isnan(data.values[i]) &&
        !(data.periods[i].start < data.periods[i].end)) {
        raise(ErrorCode::invalid_time,
              "the period of the incidence at {} must start before it ends",
              time_text(data, data.times[i]));
    }
}

/// The observations in order of time, with periods if and only if they are counted over them.
inline Observations checked_data(Observations data, Measure measure, Likelihood likelihood,
                                 double start) {
    check_lengths(data);
    const bool accumulates = measure != Measure::level;
    if (!periods_match_times(data)) {
        data.periods.clear();
        data.calendar.reset();
        data.table_warnings.push_back(
            warning_of(WarningCode::unclear_period,
                       "the periods of the observations do not end at their times, so they are not "
                       "used. Each row counts the cases since the one before"));
    }
    if (!accumulates) {
        data.periods.clear();
        std::erase_if(data.table_warnings, [](const Warning& warning) {
            return warning.code == WarningCode::unclear_period;
        });
    }
    sort_by_time(data);
    if (accumulates && data.periods.empty()) {
        count_from_row_before(data, start);
    }
    for (std::size_t i = 0; i < data.times.size(); ++i) {
        check_row(data, i, accumulates, start);
        if (!std::isnan(data.values[i])) {
            check_value(data, i, likelihood);
        }
    }
    return data;
}

inline void check_series_options(const SeriesOptions& options, Likelihood likelihood) {
    if (!(options.scale != 0 && is_finite(options.scale) && options.weight > 0 &&
          is_finite(options.weight))) {
        raise(ErrorCode::invalid_input,
              "{} needs a finite scale other than 0, and a finite weight above 0", options.name);
    }
    if (options.weight != 1 && likelihood != Likelihood::least_squares) {
        raise(ErrorCode::invalid_input, "{} has a weight, which only least squares takes",
              options.name);
    }
    if ((likelihood == Likelihood::own) != static_cast<bool>(options.own.log_density)) {
        raise(ErrorCode::invalid_input,
              "{} needs either a named likelihood, or one of its own with a log_density",
              options.name);
    }
}

/// Gives each series a name and a likelihood, and sees that all are on one calendar.
inline std::vector<GivenSeries> checked_series(std::vector<GivenSeries> all,
                                               const ObservationModel& model, Likelihood usual) {
    if (all.empty()) {
        raise(ErrorCode::invalid_input, "there must be at least one series of observations");
    }
    const Observations* dated = nullptr;
    for (std::size_t s = 0; s < all.size(); ++s) {
        auto& [data, options] = all[s];
        const auto taken = [&](const std::string& name) {
            return std::any_of(
                all.begin(), all.begin() + static_cast<std::ptrdiff_t>(s),
                [&](const GivenSeries& other) { return other.options.name == name; });
        };
        if (options.name.empty()) {
            options.name = data.value_name + (taken(data.value_name) ? std::to_string(s + 1) : "");
        }
        if (taken(options.name)) {
            raise(ErrorCode::invalid_input, "two series are named {}", options.name);
        }
        const Likelihood likelihood =
            options.likelihood.value_or(options.own.log_density ? Likelihood::own : usual);
        options.likelihood = likelihood;
        check_series_options(options, likelihood);
        if (!data.trials.empty() && likelihood != Likelihood::binomial) {
            raise(ErrorCode::invalid_input,
                  "{} has trials, which only the binomial likelihood uses", options.name);
        }
        data = checked_data(std::move(data), model.measures[s], likelihood, model.start);
        if (all.size() > 1 && data.missing() == data.values.size()) {
            raise(ErrorCode::invalid_input, "the series {} has no observations", options.name);
        }
        if (dated != nullptr && data.calendar && data.calendar != dated->calendar) {
            raise(Error(ErrorCode::invalid_time,
                        text_of("{} is in {}, but {} is in {}", dated->value_name, dated->time_name,
                                options.name, data.calendar->time_name()),
                        {"calendar", "Read every table with one `calendar`"}));
        }
        dated = data.calendar ? &data : dated;
    }
    return all;
}

} // namespace odelith::detail

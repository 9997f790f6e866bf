#pragma once

#include <odelith/core/time_series.hpp>
#include <odelith/fit/joint_likelihood.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

inline std::optional<Calendar> calendar_of(const std::vector<GivenSeries>& all) {
    for (const GivenSeries& series : all) {
        if (series.data.calendar) {
            return series.data.calendar;
        }
    }
    return std::nullopt;
}

/// Notes the tables that force the model in the solves of this thread while it lives. The model is
/// opaque, so they tell of themselves.
class ForcingTables {
  public:
    std::vector<SeriesUse> used;

    ForcingTables() : before_(std::exchange(series_in_use, &used)) {}
    ForcingTables(const ForcingTables&) = delete;
    ForcingTables(ForcingTables&&) = delete;
    ForcingTables& operator=(const ForcingTables&) = delete;
    ForcingTables& operator=(ForcingTables&&) = delete;
    ~ForcingTables() { series_in_use = before_; }

  private:
    std::vector<SeriesUse>* before_;
};

/// Refuses a forcing table on another calendar than the observations, and warns of one that does
/// not cover the run.
inline std::vector<Warning> check_forcing(const JointLikelihood& likelihood, const MeanModel& means,
                                          const ForcingTables& tables) {
    std::optional<Calendar> calendar = calendar_of(likelihood.series());
    std::vector<Warning> warnings;
    for (const auto& [clock, start, end] : tables.used) {
        if (clock.unit != 0 && calendar && calendar->clock() != clock) {
            raise(
                Error(ErrorCode::invalid_time,
                      text_of("a series that forces the model is in {}, but another table is in {}",
                              Calendar(clock).time_name(), calendar->time_name()),
                      {"calendar", "Read every table with one `calendar`"}));
        }
        calendar = clock.unit != 0 ? Calendar(clock) : calendar;
        if (const double first = likelihood.model().start; start > first || end < means.end()) {
            warnings.push_back(warning_of(
                WarningCode::beyond_series,
                text_of(
                    "a series that forces the model covers t = {:.6g} to {:.6g}, but the run goes "
                    "from {:.6g} to {:.6g}. Outside its table the series keeps its nearest value",
                    start, end, first, means.end())));
        }
    }
    return warnings;
}

/// All reasons to doubt the tables.
inline std::vector<Warning> data_warnings(const JointLikelihood& likelihood,
                                          const ForcingTables& tables) {
    std::vector<Warning> warnings = check_forcing(likelihood, likelihood.means(), tables);
    for (const auto& [data, options] : likelihood.series()) {
        for (Warning warning : data.warnings()) {
            warning.message.insert(0, likelihood.series().size() > 1 ? options.name + ": " : "");
            warnings.push_back(std::move(warning));
        }
    }
    return warnings;
}

/// Empty unless the model rules out a count that was seen. The likelihood is flat there.
inline std::string impossible_count(const JointLikelihood& likelihood,
                                    const std::vector<double>& means) {
    std::size_t row = 0;
    for (const GivenSeries& series : likelihood.series()) {
        const Observations& data = series.data;
        for (std::size_t i = 0; i < data.values.size(); ++i, ++row) {
            const bool all_positive = likelihood_of(series) == Likelihood::binomial &&
                                      means[row] >= 1 - least_mean && !std::isnan(data.values[i]) &&
                                      data.values[i] < data.trials[i];
            if (all_positive || (is_for_counts(likelihood_of(series)) && data.values[i] > 0 &&
                                 means[row] <= least_mean)) {
                return text_of("{} were counted at {}, where the model gives {:.3g}: check what is "
                               "observed, and the start",
                               data.values[i], time_text(data, data.times[i]), means[row]);
            }
        }
    }
    return "";
}

} // namespace odelith::detail

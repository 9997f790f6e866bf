#pragma once

#include <odelith/fit/band_report.hpp>
#include <odelith/fit/joint_likelihood.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith::detail {

/// The time `count` rows after the last. Rows of whole months go on as the calendar's months do.
inline double time_after(const Observations& data, const Period& last, int count) {
    if (data.calendar) {
        const auto [origin, unit] = data.calendar->clock();
        const double from = std::round(origin + (last.start * unit));
        const double months = std::round((last.end - last.start) * unit / days_in(TimeUnit::month));
        if (months >= 1 && months <= 120 && count <= 12'000 &&
            data.calendar->date(last.start).ends_with("-01") &&
            std::abs(add_months(from, static_cast<int>(months)) - (origin + (last.end * unit))) <
                1e-3) {
            return (add_months(from, static_cast<int>(months) * (count + 1)) - origin) / unit;
        }
    }
    return last.end + (count * (last.end - last.start));
}

inline void add_forecast_rows(Observations& rows, double until) {
    const auto before = std::ranges::lower_bound(rows.times, rows.times.back());
    if (rows.periods.empty() && before == rows.times.begin()) {
        raise(ErrorCode::invalid_input, "the series has only one time, so the spacing of a "
                                        "forecast's rows is unknown; give their times");
    }
    const Period last =
        rows.periods.empty() ? Period{*(before - 1), rows.times.back()} : rows.periods.back();
    if (!is_finite(until) || until < last.end ||
        !((until - last.end) / (last.end - last.start) <= 1e5)) {
        raise(
            ErrorCode::invalid_time,
            "a forecast to t = {} must end after the data do at {}, and have at most 100,000 rows",
            until, time_text(rows, last.end));
    }
    const double lead = last.end - rows.times.back();
    for (int count = 1;
         time_after(rows, last, count - 1) < until - (1e-9 * (last.end - last.start)); ++count) {
        const Period next{time_after(rows, last, count - 1), time_after(rows, last, count)};
        rows.times.push_back(next.end - lead);
        rows.values.push_back(std::nan(""));
        rows.periods.insert(rows.periods.end(), rows.periods.empty() ? 0 : 1, next);
    }
}

/// The series of a fit, of which only the chosen one has rows: those of its bands.
struct BandRows {
    std::size_t chosen = 0;
    std::vector<GivenSeries> series;

    BandRows(const JointLikelihood& likelihood, const BandOptions& options)
        : series(likelihood.series()) {
        std::vector<std::string> names;
        names.reserve(series.size());
        for (const GivenSeries& each : series) {
            names.push_back(each.options.name);
        }
        chosen = options.series.empty() ? 0 : name_index(names, options.series, "series");
        Observations rows = series[chosen].data;
        if (!options.times.empty()) {
            rows = checked_data({.times = options.times,
                                 .values = std::vector<double>(options.times.size(), std::nan("")),
                                 .calendar = rows.calendar},
                                likelihood.model().measures[chosen], Likelihood::least_squares,
                                likelihood.model().start);
        }
        if (options.until) {
            add_forecast_rows(rows, *options.until);
        }
        rows.trials.resize(rows.times.size(), std::nan(""));
        for (GivenSeries& each : series) {
            each.data = {};
        }
        series[chosen].data = rows;
    }

    [[nodiscard]] const GivenSeries& own() const { return series[chosen]; }

    [[nodiscard]] Bands empty_bands(double level) const {
        const Observations& rows = own().data;
        Bands bands{own().options.name, level,         rows.times,
                    rows.periods,       rows.calendar, rows.values};
        for (std::size_t i = 0;
             likelihood_of(own()) == Likelihood::binomial && i < rows.times.size(); ++i) {
            bands.observed[i] /= rows.trials[i];
        }
        return bands;
    }
};

} // namespace odelith::detail

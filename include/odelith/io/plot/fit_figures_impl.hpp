#pragma once

#include <odelith/io/plot/fit_figures.hpp> // NOLINT(misc-header-include-cycle)

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Whether reports change their frequency, as from weeks to days. Months of different lengths do
/// not, and nor does an odd row or two.
inline bool changes_frequency(const std::vector<Period>& periods) {
    std::vector<double> lengths(periods.size());
    std::ranges::transform(periods, lengths.begin(),
                           [](const Period& period) { return period.end - period.start; });
    std::ranges::sort(lengths);
    return std::ranges::count_if(lengths, [&](double length) {
               const double usual = lengths[lengths.size() / 2];
               return length > 1.5 * usual || usual > 1.5 * length;
           }) > 2;
}

/// Counts stay counts, unless they would jump with the length of their periods. Lines break where
/// periods are absent.
inline Panel over_periods(Panel panel, const std::vector<Period>& periods) {
    const bool rates = changes_frequency(periods);
    // At its end, the count of a month or a year would stand over the name of the next.
    const double day = panel.calendar ? 1 / panel.calendar->clock().unit : HUGE_VAL;
    const bool centred =
        std::ranges::count_if(
            periods, [&](const Period& period) { return period.end - period.start > 27 * day; }) *
            2 >
        std::ssize(periods);
    panel.y_label += rates
                         ? std::string(" per ") +
                               (panel.calendar ? unit_name(panel.calendar->unit()) : "unit of time")
                         : "";
    for (Curve& curve : panel.curves) {
        const Curve given = std::exchange(curve, {curve.label, {}, {}, curve.stroke, curve.colour});
        const auto add = [&](std::size_t i, double factor) {
            curve.x.push_back(centred ? (periods[i].start + periods[i].end) / 2 : given.x[i]);
            curve.y.push_back(factor * given.y[i]);
            if (!given.upper.empty()) {
                curve.upper.push_back(factor * given.upper[i]);
            }
        };
        for (std::size_t i = 0; i < given.x.size(); ++i) {
            const double length = periods.empty() ? 1 : periods[i].end - periods[i].start;
            if (i > 0 && !periods.empty() && curve.stroke != Stroke::points &&
                periods[i].start - periods[i - 1].end > length / 2) {
                add(i, std::nan(""));
            }
            add(i, rates ? 1 / length : 1);
        }
    }
    return panel;
}

template <class>
Curve histogram(const std::vector<double>& sorted) {
    constexpr std::size_t bins = 30;
    const double width = (sorted.back() - sorted.front()) / bins;
    Curve bars{.stroke = Stroke::band, .colour = 0};
    auto from = sorted.begin();
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const double left = sorted.front() + (static_cast<double>(bin) * width);
        const auto to =
            bin + 1 == bins ? sorted.end() : std::lower_bound(from, sorted.end(), left + width);
        bars.x.insert(bars.x.end(), {left, left + width});
        bars.y.insert(bars.y.end(), 2, 0.0);
        bars.upper.insert(bars.upper.end(), 2,
                          static_cast<double>(to - from) /
                              (width * static_cast<double>(sorted.size())));
        from = to;
    }
    return bars;
}

template <class>
Figure fit_figure(const FitReport& fit) {
    Figure figure;
    std::vector<FittedSeries> all = fit.series;
    if (all.empty()) { // a report that was filled in by hand
        all.push_back({.name = fit.data.value_name, .data = fit.data, .fitted = fit.fitted});
    }
    for (const FittedSeries& series : all) {
        const Observations& data = series.data;
        figure.panels.push_back(
            over_periods({.x_label = data.time_name,
                          .y_label = series.name,
                          .curves = {{"data", data.times, data.values, Stroke::points, 0},
                                     {"fit", data.times, series.fitted, Stroke::line, 1}},
                          .calendar = data.calendar},
                         data.periods));
    }
    return figure;
}

template <class>
Figure bands_figure(const Bands& bands) {
    const std::vector<double>& t = bands.times;
    const std::string level = text_of("{:.6g}% ", 100 * bands.level);
    return {"",
            {over_periods({.x_label = bands.calendar ? bands.calendar->time_name() : "time",
                           .y_label = bands.name,
                           .curves = {{level + "new data", t, bands.prediction_low, Stroke::band, 5,
                                       bands.prediction_high},
                                      {level + "mean", t, bands.low, Stroke::band, 1, bands.high},
                                      {"data", t, bands.observed, Stroke::points, 0},
                                      {"fit", t, bands.centre, Stroke::line, 1}},
                           .calendar = bands.calendar},
                          bands.periods)}};
}

template <class>
Figure profiles_figure(const std::vector<Profile>& profiles) {
    Figure figure;
    for (const Profile& each : profiles) {
        const std::vector<double> ends{each.values.at(0), each.values.back()};
        figure.panels.push_back(
            {.x_label = each.name,
             .y_label = "deviance",
             .curves = {{"profile", each.values, each.deviances, Stroke::line, 0},
                        {text_of("{:.6g}%", 100 * each.level),
                         ends,
                         {each.threshold, each.threshold},
                         Stroke::dashes,
                         1}},
             .log_x = ends[0] > 0 && ends[1] > 100 * ends[0]});
    }
    return figure;
}

} // namespace odelith::detail

#pragma once

#include <odelith/fit/band_report.hpp>
#include <odelith/fit/profile_report.hpp>
#include <odelith/fit/report.hpp>
#include <odelith/io/plot/figure.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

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

inline bool spans_decades(const std::vector<double>& sorted) {
    return sorted.front() > 0 && sorted.back() > 300 * sorted.front();
}

/// The outline of a histogram, with an area of 1.
inline Curve histogram(const std::vector<double>& sorted) {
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

/// Draws that span decades are shown by their logarithms.
template <class Marginal>
Marginal for_drawing(Marginal marginal) {
    if (spans_decades(marginal.sorted)) {
        marginal.name = "log10 " + marginal.name;
        for (std::vector<double>* values : {&marginal.draws, &marginal.sorted}) {
            std::ranges::transform(*values, values->begin(),
                                   [](double value) { return std::log10(value); });
        }
    }
    return marginal;
}

} // namespace detail

/// A panel for each series. Incidence whose periods differ much in length is drawn as a rate.
inline Figure data_and_fit(const FitReport& fit) {
    Figure figure;
    std::vector<FittedSeries> all = fit.series;
    if (all.empty()) { // a report that was filled in by hand
        all.push_back({.name = fit.data.value_name, .data = fit.data, .fitted = fit.fitted});
    }
    for (const FittedSeries& series : all) {
        const Observations& data = series.data;
        figure.panels.push_back(
            detail::over_periods({.x_label = data.time_name,
                                  .y_label = series.name,
                                  .curves = {{"data", data.times, data.values, Stroke::points, 0},
                                             {"fit", data.times, series.fitted, Stroke::line, 1}},
                                  .calendar = data.calendar},
                                 data.periods));
    }
    return figure;
}

/// The data within the bands of their mean, and of a new observation.
inline Figure data_and_bands(const Bands& bands) {
    const std::vector<double>& t = bands.times;
    const std::string level = detail::text_of("{:.6g}% ", 100 * bands.level);
    return {"",
            {detail::over_periods(
                {.x_label = bands.calendar ? bands.calendar->time_name() : "time",
                 .y_label = bands.name,
                 .curves = {{level + "new data", t, bands.prediction_low, Stroke::band, 5,
                             bands.prediction_high},
                            {level + "mean", t, bands.low, Stroke::band, 1, bands.high},
                            {"data", t, bands.observed, Stroke::points, 0},
                            {"fit", t, bands.centre, Stroke::line, 1}},
                 .calendar = bands.calendar},
                bands.periods)}};
}

/// A panel for each profile, with the deviance at which its interval ends.
inline Figure profile_curves(const std::vector<Profile>& profiles) {
    Figure figure;
    for (const Profile& each : profiles) {
        const std::vector<double> ends{each.values.at(0), each.values.back()};
        figure.panels.push_back(
            {.x_label = each.name,
             .y_label = "deviance",
             .curves = {{"profile", each.values, each.deviances, Stroke::line, 0},
                        {detail::text_of("{:.6g}%", 100 * each.level),
                         ends,
                         {each.threshold, each.threshold},
                         Stroke::dashes,
                         1}},
             .log_x = ends[0] > 0 && ends[1] > 100 * ends[0]});
    }
    return figure;
}

/// A histogram of each of these values, and then their draws in pairs. No names means all.
template <class Posterior>
    requires requires(Posterior posterior) { posterior.marginals; }
Figure draw_pairs(const Posterior& posterior, std::vector<std::string> names = {}) {
    for (std::size_t k = 0, count = names.empty() ? posterior.marginals.size() : 0; k < count;
         ++k) {
        names.push_back(posterior.marginals[k].name);
    }
    Figure figure;
    decltype(posterior.marginals) shown;
    for (const std::string& name : names) {
        shown.push_back(detail::for_drawing(posterior[name]));
        figure.panels.push_back(
            {shown.back().name, "density", {detail::histogram(shown.back().sorted)}});
    }
    const std::size_t stride = 1 + ((posterior.size() - 1) / 2000);
    for (std::size_t a = 0; a < names.size(); ++a) {
        for (std::size_t b = a + 1; b < names.size(); ++b) {
            const std::vector<double>& across = shown[a].draws;
            const std::vector<double>& up = shown[b].draws;
            Panel panel{shown[a].name,
                        shown[b].name,
                        {{.stroke = Stroke::dots, .colour = 0},
                         {.label = "divergent", .stroke = Stroke::points, .colour = 1}}};
            for (std::size_t i = 0; i < across.size(); ++i) {
                if (const bool divergent = posterior.divergent[i] != 0;
                    divergent || i % stride == 0) {
                    panel.curves[divergent ? 1 : 0].x.push_back(across[i]);
                    panel.curves[divergent ? 1 : 0].y.push_back(up[i]);
                }
            }
            figure.panels.push_back(std::move(panel));
        }
    }
    return figure;
}

} // namespace odelith

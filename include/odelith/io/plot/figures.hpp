#pragma once

#include <odelith/core/field_lookup.hpp>
#include <odelith/io/csv.hpp>
#include <odelith/io/plot/figure.hpp>
#include <odelith/io/plot/fit_figures.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// The usual figures. They take the results of the other parts by their shape, so that drawing one
// kind does not mean compiling them all.
namespace odelith {
namespace detail {

/// Whether a positive curve is a thousand times below its top for nine tenths of the time, and so
/// would lie on a linear axis.
inline bool needs_log_scale(const std::vector<double>& times, const std::vector<double>& values) {
    if (values.size() < 2 || !(std::ranges::min(values) > 0)) {
        return false;
    }
    const double top = std::ranges::max(values);
    double low = 0;
    for (std::size_t k = 1; k < times.size(); ++k) {
        low += values[k] < top / 1000 ? std::abs(times[k] - times[k - 1]) : 0;
    }
    return low > 0.9 * std::abs(times.back() - times.front());
}

/// Each compartment gets a panel and so a scale of its own, however small it is. Beyond twelve, the
/// elements of an array share one.
inline Figure compartment_panels(const std::vector<std::string>& names,
                                 const std::vector<double>& times,
                                 const std::vector<std::vector<double>>& columns,
                                 const std::string& label) {
    Figure figure;
    for (std::size_t i = 0; i < names.size(); ++i) {
        const std::string group =
            names.size() > 12 ? names[i].substr(0, names[i].rfind('[')) : names[i];
        if (figure.panels.empty() || figure.panels.back().y_label != group) {
            figure.panels.push_back({.x_label = "time", .y_label = group, .log_y = true});
        }
        figure.panels.back().log_y &= needs_log_scale(times, columns[i]);
        figure.panels.back().curves.push_back(
            {.label = label + names[i].substr(group.size()), .x = times, .y = columns[i]});
    }
    return figure;
}

inline Figure as_errors(Figure figure) {
    for (Panel& panel : figure.panels) {
        panel.y_label = "error of " + panel.y_label;
        panel.log_y = true;
    }
    return figure;
}

/// Samples, a compartment at a time.
struct Columns {
    std::vector<double> times;
    std::vector<std::vector<double>> values;
    std::vector<std::string> names;

    Columns() = default;

    template <SampleRange Samples>
    explicit Columns(const Samples& samples) {
        using State = StateIn<const Samples>;
        const State first =
            std::begin(samples) != std::end(samples) ? (*std::begin(samples)).x : State{};
        names = field_names(first);
        values.resize(names.size());
        for (const auto& sample : samples) {
            check_same_columns(sample.x, first);
            times.push_back(static_cast<double>(sample.t));
            for (std::size_t i = 0; const auto& value : flatten(sample.x)) {
                values[i++].push_back(static_cast<double>(value));
            }
        }
    }
};

/// Between the few steps of an adaptive run, straight lines would show corners that it has not.
template <class Samples>
Columns smooth_columns(const Samples& samples) {
    if constexpr (requires { samples.interpolates(); }) {
        if (samples.interpolates() && samples.size() > 1 && samples.size() < 400) {
            using T = typename Samples::Scalar;
            const int parts = 1 + (400 / static_cast<int>(samples.size() - 1));
            std::vector<typename Samples::value_type> finer{samples.front()};
            for (std::size_t i = 1; i < samples.size(); ++i) {
                for (int part = 1; part < parts && samples[i - 1].t != samples[i].t; ++part) {
                    const T t = samples[i - 1].t + ((samples[i].t - samples[i - 1].t) *
                                                    static_cast<T>(part) / static_cast<T>(parts));
                    finer.push_back({t, samples(t)});
                }
                finer.push_back(samples[i]);
            }
            return Columns(finer);
        }
    }
    return Columns(samples);
}

} // namespace detail

/// Draws the curves of `other` into the same panels.
inline Figure overlay(Figure figure, const Figure& other) {
    figure.panels.resize(std::max(figure.panels.size(), other.panels.size()));
    for (std::size_t i = 0; i < other.panels.size(); ++i) {
        Panel& panel = figure.panels[i];
        if (panel.curves.empty()) {
            panel = other.panels[i];
        } else {
            panel.log_y = panel.log_y && other.panels[i].log_y;
            panel.curves.insert(panel.curves.end(), other.panels[i].curves.begin(),
                                other.panels[i].curves.end());
        }
    }
    return figure;
}

/// Every compartment of a run against time.
template <detail::SampleRange Samples>
Figure trajectories(const Samples& run, const std::string& label = "") {
    const detail::Columns columns = detail::smooth_columns(run);
    return detail::compartment_panels(columns.names, columns.times, columns.values, label);
}

template <detail::SampleRange Samples>
Figure phase_portrait(const Samples& run, const std::string& across, const std::string& up,
                      const std::string& label = "") {
    const detail::Columns columns = detail::smooth_columns(run);
    return {"",
            {{across,
              up,
              {{label, columns.values[detail::name_index(columns.names, across, "field")],
                columns.values[detail::name_index(columns.names, up, "field")]}}}}};
}

/// The errors of each of a `Comparison`'s runs against time.
template <class Comparison>
    requires requires(Comparison comparison) { comparison.rows[0].errors; }
Figure error_curves(const Comparison& comparison) {
    Figure figure;
    for (const auto& row : comparison.rows) {
        figure = overlay(std::move(figure), trajectories(row.errors, row.name));
    }
    return detail::as_errors(std::move(figure));
}

/// A compartment along a `Branch`: solid where it is stable, and dashed where not.
template <class Branch>
    requires requires(Branch branch) { branch.changes; }
Figure bifurcation_diagram(const Branch& branch, const std::string& parameter,
                           const std::string& compartment) {
    constexpr double gap = std::numeric_limits<double>::quiet_NaN();
    using State = decltype(branch.points[0].equilibrium.state);
    const std::size_t place = field_index(
        branch.points.empty() ? State{} : branch.points[0].equilibrium.state, compartment);
    Curve stable{.label = "stable", .colour = 0};
    Curve unstable{.label = "not stable", .stroke = Stroke::dashes, .colour = 1};
    Curve marks{.label = "change or fold", .stroke = Stroke::points, .colour = 6};
    const auto add = [&](Curve& curve, const auto& point, bool drawn) {
        curve.x.push_back(point.value);
        curve.y.push_back(drawn ? detail::field_at(point.equilibrium.state, place) : gap);
    };
    const auto add_to_all = [&](const auto& point) {
        for (Curve* curve : {&stable, &unstable, &marks}) {
            add(*curve, point, true);
        }
    };
    auto change = branch.changes.begin();
    for (const auto& point : branch.points) {
        const auto way = [&](const auto& to) {
            return std::abs(to.value - branch.points[0].value);
        };
        for (; change != branch.changes.end() && way(*change) < way(point); ++change) {
            add_to_all(*change);
        }
        add(stable, point, point.equilibrium.stable);
        add(unstable, point, !point.equilibrium.stable);
    }
    if (branch.fold) {
        add_to_all(*branch.fold);
    }
    return {"", {{parameter, compartment + " at equilibrium", {stable, unstable, marks}}}};
}

/// The same for the orbits of `orbit_diagram`, against the step.
template <class Orbit>
Figure bifurcation_diagram(const std::vector<Orbit>& orbits, const std::string& compartment) {
    using State = typename decltype(Orbit::states)::value_type;
    const auto filled =
        std::ranges::find_if(orbits, [](const Orbit& orbit) { return !orbit.states.empty(); });
    const std::size_t place =
        field_index(filled == orbits.end() ? State{} : filled->states[0], compartment);
    Curve visited{.stroke = Stroke::dots};
    for (const Orbit& orbit : orbits) {
        for (std::size_t k = 0; k < (orbit.period > 0 ? orbit.period : orbit.states.size()); ++k) {
            visited.x.push_back(orbit.step);
            visited.y.push_back(static_cast<double>(detail::field_at(orbit.states[k], place)));
        }
    }
    return {"", {{"step", compartment + " in the long run", {visited}}}};
}

/// The median and the mean of a sweep's `Summary`, within the middle half and 90% of its members.
template <class Summary>
    requires requires(Summary summary) { summary.quantile(0.5); }
Figure sweep_bands(const Summary& summary, const std::string& observed) {
    const std::vector<double>& t = summary.times();
    return {"",
            {{"time",
              observed,
              {{"5% to 95%", t, summary.quantile(0.05), Stroke::band, 5, summary.quantile(0.95)},
               {"25% to 75%", t, summary.quantile(0.25), Stroke::band, 0, summary.quantile(0.75)},
               {"median", t, summary.quantile(0.5), Stroke::line, 0},
               {"mean", t, summary.mean(), Stroke::dashes, 1}}}}};
}

} // namespace odelith

#pragma once

#include <odelith/core/error.hpp>
#include <odelith/io/plot/date_axis.hpp>
#include <odelith/io/plot/figure.hpp>
#include <odelith/io/plot/labels.hpp>
#include <odelith/io/plot/legend.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

// Writes a figure in gnuplot's language.
namespace odelith::detail {

/// Of a long line, only the first and the last point, and the extremes of each short stretch.
inline std::vector<std::size_t> points_to_draw(const Curve& curve) {
    const std::size_t stretch = curve.stroke == Stroke::line ? 1 + (curve.x.size() / 1500) : 1;
    std::vector<std::size_t> kept;
    for (std::size_t first = 0; first < curve.x.size(); first += stretch) {
        const auto begin = curve.y.begin() + static_cast<std::ptrdiff_t>(first);
        const auto [low, high] = std::minmax_element(
            begin, begin + static_cast<std::ptrdiff_t>(std::min(stretch, curve.x.size() - first)));
        kept.insert(kept.end(),
                    {first, static_cast<std::size_t>(std::min(low, high) - curve.y.begin()),
                     static_cast<std::size_t>(std::max(low, high) - curve.y.begin())});
    }
    kept.insert(kept.end(), curve.x.empty() ? 0 : 1, curve.x.size() - 1);
    kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    return kept;
}

struct AxisExtent {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;

    void add(double value) {
        low = std::min(low, value);
        high = std::max(high, value);
    }

    /// Some five, since gnuplot's own ten run into each other in a panel.
    [[nodiscard]] std::string tics(bool logarithmic) const {
        if (logarithmic || !spread()) {
            return "autofreq";
        }
        const double decade = std::pow(10, std::floor(std::log10((high - low) / 5)));
        const double wanted = (high - low) / 5 / decade;
        return fmt::format("{:.1e}", decade * (wanted <= 1     ? 1
                                               : wanted <= 2   ? 2
                                               : wanted <= 2.5 ? 2.5
                                               : wanted <= 5   ? 5
                                                               : 10));
    }

    [[nodiscard]] bool spread() const {
        return high - low > 1e-9 * std::abs(high) && high - low > 1e-300;
    }

    [[nodiscard]] std::string with_margin() const {
        return fmt::format("[{}:{}]", low - ((high - low) / 50), high + ((high - low) / 50));
    }

    /// Takes the limits that a panel asks for, if any, and returns the axis's range.
    std::string limit_to(const std::optional<std::array<double, 2>>& limits, bool logarithmic) {
        if (!limits) {
            return range(logarithmic);
        }
        low = (*limits)[0];
        high = (*limits)[1];
        if (!std::isfinite(high - low) || !spread() || (logarithmic && low <= 0)) {
            raise(ErrorCode::invalid_input,
                  "an axis cannot run from {} to {}: its limits must be finite and rising, and "
                  "above 0 if it is logarithmic",
                  low, high);
        }
        return fmt::format("[{}:{}]", low, high);
    }

    /// gnuplot refuses a range that is empty, and labels one of a few rounding errors badly.
    [[nodiscard]] std::string range(bool logarithmic) const {
        if (spread()) {
            return logarithmic && low < 1e-30 * high ? fmt::format("[{}:*]", 1e-30 * high)
                                                     : "[*:*]";
        }
        const double middle = low <= high ? high : 1;
        const double margin = std::abs(middle) > 1e-290 ? std::abs(middle) / 10 : 1;
        return fmt::format("[{}:{}]", logarithmic ? middle / 10 : middle - margin,
                           logarithmic ? middle * 10 : middle + margin);
    }
};

inline std::string curve_style(const Curve& curve, std::size_t place) {
    // Okabe and Ito's, without the yellow, which is too pale for a line.
    constexpr std::array palette{"0072b2", "d55e00", "009e73", "cc79a7",
                                 "e69f00", "56b4e9", "000000"};
    constexpr std::array strokes{"lines linewidth 2",
                                 "lines linewidth 2 dashtype 2",
                                 "points pointtype 7 pointsize 0.7",
                                 "points pointtype 7 pointsize 0.2",
                                 "filledcurves fillstyle transparent solid 0.25 noborder",
                                 "filledcurves closed fillstyle transparent solid 0.25 noborder"};
    const std::size_t colour = curve.colour < 0 ? place : static_cast<std::size_t>(curve.colour);
    const bool repeats = curve.stroke == Stroke::line && colour >= palette.size();
    return fmt::format("with {}{} linecolor rgb '#{}'",
                       strokes[static_cast<std::size_t>(curve.stroke)],
                       repeats ? fmt::format(" dashtype {}", 1 + (colour / palette.size())) : "",
                       palette[colour % palette.size()]);
}

inline void check_curve(const Curve& curve) {
    if (curve.y.size() != curve.x.size() ||
        (curve.stroke == Stroke::band && curve.upper.size() != curve.x.size())) {
        raise(ErrorCode::invalid_input, "the curve \"{}\" needs as many values as it has x",
              curve.label);
    }
}

/// A row for each point that can be drawn, which the extents take in, and an empty one for a gap.
inline std::string curve_data(const Panel& panel, const Curve& curve, AxisExtent& xs,
                              AxisExtent& ys) {
    std::string rows;
    for (const std::size_t i : points_to_draw(curve)) {
        const double upper = curve.stroke == Stroke::band ? curve.upper[i] : curve.y[i];
        if (std::isfinite(curve.x[i] + curve.y[i] + upper) && (!panel.log_x || curve.x[i] > 0) &&
            (!panel.log_y || curve.y[i] > 0)) {
            fmt::format_to(std::back_inserter(rows), "{} {} {}\n", curve.x[i], curve.y[i], upper);
            xs.add(curve.x[i]);
            ys.add(curve.y[i]);
            ys.add(upper);
        } else if (!rows.empty() && !rows.ends_with("\n\n")) {
            rows += '\n';
        }
    }
    return rows;
}

struct PanelScript {
    /// The numbers. They come first, since gnuplot 6 takes no data from within a multiplot.
    std::string blocks;
    std::string settings;
    std::string plots;
    Legend legend;
};

inline std::string axis_settings(const Panel& panel, AxisExtent xs, AxisExtent ys, bool wide) {
    const std::string x_range = xs.limit_to(panel.x_limits, panel.log_x);
    const std::string y_range = ys.limit_to(panel.y_limits, panel.log_y);
    const std::string dates = panel.calendar && !panel.log_x
                                  ? date_tics(*panel.calendar, xs.low, xs.high, wide ? 7 : 4)
                                  : "";
    return fmt::format("unset logscale\nset xtics autofreq\nset xtics {}\n{}{}",
                       dates.empty() ? xs.tics(panel.log_x) : dates,
                       panel.log_x ? "set logscale x\n" : "",
                       panel.log_y ? "set logscale y\n" : "") +
           fmt::format("set xlabel {}\nset ylabel {}\nset xrange {}\nset yrange {}\n",
                       gnuplot_text(dates.empty() ? panel.x_label : "date"),
                       gnuplot_text(panel.y_label),
                       dates.empty() || panel.x_limits ? x_range : xs.with_margin(), y_range);
}

inline PanelScript panel_script(const Panel& panel, std::size_t number, bool wide) {
    PanelScript script;
    AxisExtent xs;
    AxisExtent ys;
    for (std::size_t place = 0; place < panel.curves.size(); ++place) {
        const Curve& curve = panel.curves[place];
        check_curve(curve);
        const std::string rows = curve_data(panel, curve, xs, ys);
        if (rows.empty()) {
            continue;
        }
        const std::string block = fmt::format("$panel{}curve{}", number, place);
        const std::string style = curve_style(curve, place);
        script.blocks += fmt::format("{} << END\n{}END\n", block, rows);
        script.plots += fmt::format("{}{} using {} {} notitle", script.plots.empty() ? "" : ", ",
                                    block, curve.stroke == Stroke::band ? "1:2:3" : "1:2", style);
        // A label stands in the legend once, however many curves have it.
        if (!curve.label.empty() && script.legend.size() <= longest_legend &&
            std::ranges::count(script.legend, curve.label, &LegendEntry::label) == 0) {
            script.legend.push_back({curve.label, style});
        }
    }
    script.settings = axis_settings(panel, xs, ys, wide);
    return script;
}

inline std::string plot_command(const Panel& panel, const PanelScript& script,
                                const Legend& shown) {
    const bool has_key = !shown.empty() && shown.size() <= longest_legend;
    return fmt::format(
        "{}set key {}\n{}plot {}{}\n{}", script.settings, has_key ? "on" : "off",
        panel.equal_scales
            ? "set size ratio -1\nset zeroaxis linetype 1 dashtype solid linecolor '#999999'\n"
            : "",
        script.plots.empty() ? "NaN notitle" : script.plots, has_key ? legend_plots(shown) : "",
        panel.equal_scales ? "set size noratio\nunset zeroaxis\n" : "");
}

/// The commands that set up the picture, with room under its title for a shared legend.
inline std::string page_settings(const Figure& figure, const Legend& shared, bool png) {
    const std::size_t count = figure.panels.size();
    const std::size_t columns = count <= 3 ? count : count == 4 ? 2 : count <= 9 ? 3 : 4;
    const std::size_t rows = (count + columns - 1) / columns;
    const std::size_t width = count == 1 ? 760 : 440 * columns;
    const std::size_t key_rows = legend_rows(shared, width);
    const std::size_t height = count == 1 ? 470 : 30 + (20 * key_rows) + (320 * rows);
    std::string empty_lines;
    for (std::size_t row = 0; row <= key_rows; ++row) {
        empty_lines += "\\n ";
    }
    const std::string key_place =
        shared.empty() ? "above horizontal"
                       : fmt::format("at screen 0.5,{} center top vertical maxrows {}",
                                     1 - (32 / static_cast<double>(height)), key_rows);
    return fmt::format("set encoding utf8\nset terminal {} size {},{} noenhanced font 'sans,{}' "
                       "background 'white'\n"
                       "set grid linecolor '#dddddd' dashtype solid\nset border 3\n"
                       "set tics nomirror out\nset format '%.9g'\n"
                       "set key {} Left reverse samplen 2 width 1\nset rmargin 4\n"
                       "set multiplot layout {},{} title {}.\"{}\"\n",
                       png ? "pngcairo" : "svg", width, height, png ? 10 : 13, key_place, rows,
                       columns, gnuplot_text(figure.title), empty_lines);
}

/// The picture goes to standard output, so no path is ever part of a script.
inline std::string gnuplot_script(const Figure& figure, bool png) {
    const std::size_t count = figure.panels.size();
    if (count == 0 || count > 100) {
        raise(ErrorCode::invalid_input, "a figure has from 1 to 100 panels, not {}", count);
    }
    std::vector<PanelScript> panels;
    std::vector<Legend> legends;
    std::string script;
    for (std::size_t number = 0; number < count; ++number) {
        panels.push_back(panel_script(figure.panels[number], number, count == 1));
        legends.push_back(panels.back().legend);
        script += panels.back().blocks;
    }
    const Legend shared = shared_legend(legends);
    if (!shared.empty()) {
        legends.assign(count, {});
        legends.back() = shared;
    }
    script += page_settings(figure, shared, png);
    for (std::size_t number = 0; number < count; ++number) {
        script += plot_command(figure.panels[number], panels[number], legends[number]);
    }
    return script + "unset multiplot\n";
}

} // namespace odelith::detail

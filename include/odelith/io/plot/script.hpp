#pragma once

#include <odelith/core/error.hpp>
#include <odelith/io/plot/date_axis.hpp>
#include <odelith/io/plot/figure.hpp>
#include <odelith/io/plot/labels.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <set>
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
    constexpr std::array strokes{"lines linewidth 2", "lines linewidth 2 dashtype 2",
                                 "points pointtype 7 pointsize 0.7",
                                 "points pointtype 7 pointsize 0.2",
                                 "filledcurves fillstyle transparent solid 0.25 noborder"};
    const std::size_t colour = curve.colour < 0 ? place : static_cast<std::size_t>(curve.colour);
    const bool repeats = curve.stroke == Stroke::line && colour >= palette.size();
    return fmt::format("using {} with {}{} linecolor rgb '#{}'",
                       curve.stroke == Stroke::band ? "1:2:3" : "1:2",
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

/// The commands for a panel. Its numbers are added to `blocks`, since gnuplot 6 takes no data from
/// within a multiplot.
inline std::string panel_script(const Panel& panel, std::size_t number, bool wide,
                                std::string& blocks) {
    std::set<std::string> labels;
    std::string plots;
    AxisExtent xs;
    AxisExtent ys;
    for (std::size_t place = 0; place < panel.curves.size(); ++place) {
        const Curve& curve = panel.curves[place];
        check_curve(curve);
        const std::string rows = curve_data(panel, curve, xs, ys);
        if (!rows.empty()) {
            // A label stands in the legend once, however many curves have it.
            const bool fresh = !curve.label.empty() && labels.insert(curve.label).second;
            const std::string block = fmt::format("$panel{}curve{}", number, place);
            blocks += fmt::format("{} << END\n{}END\n", block, rows);
            plots += fmt::format("{}{} {} title {}", plots.empty() ? "" : ", ", block,
                                 curve_style(curve, place), gnuplot_text(fresh ? curve.label : ""));
        }
    }
    constexpr std::size_t longest_legend = 30; // a longer one would cover the curves
    const std::string dates = panel.calendar && !panel.log_x
                                  ? date_tics(*panel.calendar, xs.low, xs.high, wide ? 7 : 4)
                                  : "";
    return fmt::format("unset logscale\nset xtics autofreq\nset xtics {}\n{}{}set key {}\n",
                       dates.empty() ? xs.tics(panel.log_x) : dates,
                       panel.log_x ? "set logscale x\n" : "", panel.log_y ? "set logscale y\n" : "",
                       labels.empty() || labels.size() > longest_legend ? "off" : "on") +
           fmt::format(
               "set xlabel {}\nset ylabel {}\nset xrange {}\nset yrange {}\n",
               gnuplot_text(dates.empty() ? panel.x_label : "date"), gnuplot_text(panel.y_label),
               dates.empty() ? xs.range(panel.log_x) : xs.with_margin(), ys.range(panel.log_y)) +
           fmt::format("plot {}\n", plots.empty() ? "NaN notitle" : plots);
}

/// The picture goes to standard output, so no path is ever part of a script.
inline std::string gnuplot_script(const Figure& figure, bool png) {
    const std::size_t count = figure.panels.size();
    if (count == 0 || count > 100) {
        raise(ErrorCode::invalid_input, "a figure has from 1 to 100 panels, not {}", count);
    }
    const std::size_t columns = count <= 3 ? count : count == 4 ? 2 : count <= 9 ? 3 : 4;
    const std::size_t rows = (count + columns - 1) / columns;
    std::string script =
        fmt::format("set encoding utf8\nset terminal {} size {},{} noenhanced font 'sans,{}' "
                    "background 'white'\n"
                    "set grid linecolor '#dddddd' dashtype solid\nset border 3\nset tics nomirror "
                    "out\nset format '%.9g'\n"
                    "set key above horizontal Left reverse samplen 2 width 1\nset rmargin 4\n"
                    "set multiplot layout {},{} title {}.\"\\n \"\n",
                    png ? "pngcairo" : "svg", count == 1 ? 760 : 440 * columns,
                    count == 1 ? 470 : 30 + (320 * rows), png ? 10 : 13, rows, columns,
                    gnuplot_text(figure.title));
    std::string blocks;
    for (std::size_t number = 0; number < count; ++number) {
        script += panel_script(figure.panels[number], number, count == 1, blocks);
    }
    return blocks + script + "unset multiplot\n";
}

} // namespace odelith::detail

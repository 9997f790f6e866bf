#pragma once

#include <odelith/calendar/calendar.hpp>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace odelith {

/// An `area` is the inside of the polygon through a curve's points.
enum class Stroke : std::uint8_t { line, dashes, points, dots, band, area };

struct Curve {
    std::string label{}; ///< Empty to stay out of the legend.
    std::vector<double> x{};
    std::vector<double> y{}; ///< NaN leaves a gap.
    Stroke stroke = Stroke::line;
    int colour = -1; ///< A place in the palette; unset, the curve's own place in its panel.
    std::vector<double> upper{}; ///< A band reaches from `y` to here.
};

struct Panel {
    std::string x_label{};
    std::string y_label{};
    std::vector<Curve> curves{};
    bool log_x = false;
    bool log_y = false;
    std::optional<Calendar> calendar{}; ///< With one, x is a time, and its axis shows dates.
    std::optional<std::array<double, 2>> x_limits{}; ///< Unset, the axis holds all the curves.
    std::optional<std::array<double, 2>> y_limits{};
    bool equal_scales = false; ///< A unit is as long across as up, and lines mark 0.
};

/// Panels on a grid, each with scales of its own. All text is plain.
struct Figure {
    std::string title{};
    std::vector<Panel> panels{};
};

/// For a figure that has time across.
inline Figure with_dates(Figure figure, const Calendar& calendar) {
    for (Panel& panel : figure.panels) {
        panel.calendar = calendar;
    }
    return figure;
}

/// Adds units to the labels of all panels, as in "time (days)". An empty unit adds nothing.
inline Figure with_units(Figure figure, const std::string& across, const std::string& up) {
    for (Panel& panel : figure.panels) {
        panel.x_label += across.empty() ? "" : " (" + across + ')';
        panel.y_label += up.empty() ? "" : " (" + up + ')';
    }
    return figure;
}

} // namespace odelith

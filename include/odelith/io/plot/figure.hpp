#pragma once

#include <odelith/calendar/calendar.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace odelith {

enum class Stroke : std::uint8_t { line, dashes, points, dots, band };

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

} // namespace odelith

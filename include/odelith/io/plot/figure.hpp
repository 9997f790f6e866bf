#pragma once

#include <cstdint>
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
};

/// Panels on a grid, each with scales of its own. All text is plain.
struct Figure {
    std::string title{};
    std::vector<Panel> panels{};
};

} // namespace odelith

#pragma once

#include <odelith/io/plot/labels.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

// The legend of a panel, or one for a whole figure.
namespace odelith::detail {

struct LegendEntry {
    std::string label;
    std::string style; ///< In gnuplot's words.
};

using Legend = std::vector<LegendEntry>;

inline constexpr std::size_t longest_legend = 30; // a longer one would cover the curves

/// The entries of all panels. It is empty if fewer than two panels have any, or if they disagree on
/// the style of a label or on the label of a style.
inline Legend shared_legend(const std::vector<Legend>& panels) {
    Legend all;
    std::size_t labelled = 0;
    for (const Legend& panel : panels) {
        labelled += panel.empty() ? 0U : 1U;
        for (const LegendEntry& entry : panel) {
            const auto like = std::ranges::find_if(all, [&](const LegendEntry& known) {
                return known.label == entry.label || known.style == entry.style;
            });
            if (like == all.end()) {
                all.push_back(entry);
            } else if (like->label != entry.label || like->style != entry.style) {
                return {};
            }
        }
    }
    return labelled > 1 && all.size() <= longest_legend ? all : Legend{};
}

/// How many rows the entries need in a picture that is so many pixels wide.
inline std::size_t legend_rows(const Legend& legend, std::size_t width) {
    std::size_t widest = 1;
    for (const LegendEntry& entry : legend) {
        widest = std::max(widest, 70 + (10 * entry.label.size()));
    }
    const std::size_t across = std::max<std::size_t>(1, width / widest);
    return (legend.size() + across - 1) / across;
}

/// What a plot command ends with, to show the entries.
inline std::string legend_plots(const Legend& legend) {
    std::string plots;
    for (const LegendEntry& entry : legend) {
        plots += fmt::format(", keyentry {} title {}", entry.style, gnuplot_text(entry.label));
    }
    return plots;
}

} // namespace odelith::detail

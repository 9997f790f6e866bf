#pragma once

#include <odelith/fit/band_report.hpp>
#include <odelith/fit/profile_report.hpp>
#include <odelith/fit/report.hpp>
#include <odelith/io/plot/figure.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

template <class = void>
Figure fit_figure(const FitReport& fit);

template <class = void>
Figure bands_figure(const Bands& bands);

template <class = void>
Figure profiles_figure(const std::vector<Profile>& profiles);

/// The outline of a histogram, with an area of 1.
template <class = void>
Curve histogram(const std::vector<double>& sorted);

inline bool spans_decades(const std::vector<double>& sorted) {
    return sorted.front() > 0 && sorted.back() > 300 * sorted.front();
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
inline Figure data_and_fit(const FitReport& fit) { return detail::fit_figure(fit); }

/// The data within the bands of their mean, and of a new observation.
inline Figure data_and_bands(const Bands& bands) { return detail::bands_figure(bands); }

/// A panel for each profile, with the deviance at which its interval ends.
inline Figure profile_curves(const std::vector<Profile>& profiles) {
    return detail::profiles_figure(profiles);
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

#if !defined(ODELITH_COMPILED)
#include <odelith/io/plot/fit_figures_impl.hpp>
#endif

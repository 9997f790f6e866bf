#pragma once

#include <odelith/analysis/equilibrium.hpp>
#include <odelith/analysis/jacobian.hpp>
#include <odelith/analysis/region.hpp>
#include <odelith/analysis/region_outline.hpp>
#include <odelith/analysis/spectrum.hpp>
#include <odelith/core/algebraic.hpp>
#include <odelith/io/plot/figure.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/step.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace odelith {

/// A method's stability region, with its name for the legend.
struct NamedRegion {
    template <class Method>
    NamedRegion(std::string label, const Method& method)
        : name(std::move(label)), contains(detail::stability::region_of(method)) {}

    std::string name;
    detail::stability::Region contains; ///< Whether the method is stable at a complex z.
};

namespace detail::stability {

inline void add_point(Curve& curve, std::complex<double> z) {
    curve.x.push_back(z.real());
    curve.y.push_back(z.imag());
}

/// The area is one polygon, which returns to its start after each loop, so that holes stay open.
inline void draw_region(Panel& panel, const std::vector<Loop>& loops, const std::string& name,
                        int colour) {
    Curve area{.label = name, .stroke = Stroke::area, .colour = colour};
    std::vector<Curve> lines;
    for (const Loop& loop : loops) {
        for (std::size_t k = 0; k < loop.size(); ++k) {
            add_point(area, loop[k].z);
            if (!loop[k].on_frame) {
                if (k == 0 || loop[k - 1].on_frame) {
                    lines.push_back({.colour = colour});
                }
                add_point(lines.back(), loop[k].z);
            }
        }
        add_point(area, loops.front().front().z);
    }
    panel.curves.push_back(std::move(area));
    panel.curves.insert(panel.curves.end(), lines.begin(), lines.end());
}

inline Panel region_panel(const std::vector<NamedRegion>& regions, const std::vector<Box>& boxes,
                          const Box& view, const Eigenvalues& points) {
    constexpr int black = 6;
    Panel panel{.x_label = "Re(step × eigenvalue)",
                .y_label = "Im(step × eigenvalue)",
                .x_limits = std::array{view.left, view.right},
                .y_limits = std::array{-view.top, view.top},
                .equal_scales = true};
    for (std::size_t i = 0; i < regions.size(); ++i) {
        draw_region(panel, outline(regions[i].contains, view, boxes[i]), regions[i].name,
                    static_cast<int>(i) + (i < black ? 0 : 1));
    }
    Curve usual{.label = "eigenvalues", .stroke = Stroke::points, .colour = black};
    Curve outside{.label = "eigenvalues outside", .stroke = Stroke::points, .colour = 1};
    for (const std::complex<double> z : points) {
        add_point(regions.size() == 1 && !regions[0].contains(z) ? outside : usual, z);
    }
    for (const Curve* curve : {&usual, &outside}) {
        if (!curve->x.empty()) {
            panel.curves.push_back(*curve);
        }
    }
    return panel;
}

inline Figure region_figure(const std::vector<NamedRegion>& regions, const Eigenvalues& points) {
    if (regions.empty()) {
        raise(ErrorCode::invalid_input, "a plot of stability regions needs at least one method");
    }
    std::vector<Box> boxes;
    Box boundaries;
    for (const NamedRegion& region : regions) {
        const Box& box = boxes.emplace_back(boundary_box(region.contains));
        boundaries.add({box.left, box.top});
        boundaries.add(box.right);
    }
    Box all = boundaries;
    for (const std::complex<double> z : points) {
        if (!(std::abs(z) < 1e100)) {
            raise(ErrorCode::invalid_input,
                  "an eigenvalue times the step has the size {}, which cannot be drawn",
                  std::abs(z));
        }
        all.add(z);
    }
    Figure figure{.panels = {region_panel(regions, boxes, all.framed(), points)}};
    if (all.size() > 5 * boundaries.size()) { // a stiff model would hide the boundaries
        figure.panels.push_back(region_panel(regions, boxes, boundaries.framed(), points));
    }
    return figure;
}

inline Eigenvalues rates_of(const Eigenvalues& values) { return values; }

template <class M>
Eigenvalues rates_of(const Equilibrium<M>& steady) {
    if ((steady.context.orders.array() != 1).any()) {
        raise(ErrorCode::unsupported, "a stability region says nothing of a Caputo problem");
    }
    return steady.eigenvalues;
}

template <class State>
Eigenvalues rates_of(const Jacobian<State>& jacobian) {
    return free_spectrum(jacobian.matrix, MatrixXd()).values;
}

template <AnyProblem P>
Eigenvalues rates_of(const P& problem) {
    static_assert(Ordinary<P>,
                  "odelith: a stability region is for ordinary differential equations");
    static_assert(!HasMassMatrix<typename P::Model>,
                  "odelith: with algebraic equations or a mass matrix, the Jacobian's eigenvalues "
                  "are not the model's rates: give the plot a list of Eigenvalues");
    return stability::rates_of(odelith::jacobian(problem));
}

template <class Source>
concept HasRates = requires(const Source& source) { stability::rates_of(source); };

} // namespace detail::stability

/// The stability regions of some methods, shaded.
inline Figure stability_regions(const std::vector<NamedRegion>& regions) {
    return detail::stability::region_figure(regions, {});
}

/// The same with eigenvalues times the step: those of an `Equilibrium`, of a `Jacobian`, of a
/// problem at its start, or a list.
template <detail::stability::HasRates Source = Eigenvalues>
Figure stability_regions(const std::vector<NamedRegion>& regions, const Source& source,
                         const Step& step) {
    detail::check_step(Span<>{}, step, 1).raise_if_any();
    Eigenvalues points = detail::stability::rates_of(source);
    for (std::complex<double>& z : points) {
        z *= step.size();
    }
    Figure figure = detail::stability::region_figure(regions, points);
    figure.title = detail::text_of("A step of {:.6g}", step.size());
    return figure;
}

template <class Method>
Figure stability_region(const Method& method) {
    return stability_regions({NamedRegion("stable", method)});
}

template <class Method, detail::stability::HasRates Source = Eigenvalues>
Figure stability_region(const Method& method, const Source& source, const Step& step) {
    return stability_regions({NamedRegion("stable", method)}, source, step);
}

} // namespace odelith

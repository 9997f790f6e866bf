#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>
#include <odelith/io/cells.hpp>
#include <odelith/io/output_file.hpp>
#include <odelith/io/plot/figure.hpp>
#include <odelith/io/plot/gnuplot.hpp>
#include <odelith/io/plot/labels.hpp>
#include <odelith/io/plot/script.hpp>

#include <cstddef>
#include <filesystem>
#include <ostream>
#include <string>

namespace odelith {
namespace detail {

inline bool is_png(const std::filesystem::path& path) {
    const std::string ending = lower_case(path.extension().string());
    if (ending != ".png" && ending != ".svg") {
        raise(ErrorCode::invalid_input,
              "the name of a picture must end in .svg or .png, which {} does not", path.string());
    }
    return ending == ".png";
}

inline void put_figure(std::ostream& out, const Figure& figure) {
    out << "x_axis,y_axis,curve,x,y,upper\n";
    for (const Panel& panel : figure.panels) {
        for (const Curve& curve : panel.curves) {
            check_curve(curve);
            const std::string names = csv_cell(panel.x_label) + ',' + csv_cell(panel.y_label) +
                                      ',' + csv_cell(curve.label) + ',';
            for (std::size_t i = 0; i < curve.x.size(); ++i) {
                out << names << csv_cell(curve.x[i]) << ',' << csv_cell(curve.y[i]) << ','
                    << (curve.stroke == Stroke::band ? csv_cell(curve.upper[i]) : "") << '\n';
            }
        }
    }
}

} // namespace detail

/// Draws the figure as SVG or PNG, by the path's ending. The file is replaced only by a whole
/// picture. Without gnuplot this throws `no_gnuplot`.
inline void write_plot(const std::filesystem::path& path, const Figure& figure) {
    const bool png = detail::is_png(path);
    std::string picture;
    if (const detail::Failure failure =
            detail::run_gnuplot(detail::gnuplot_script(figure, png), picture)) {
        detail::raise(failure.error().code(), "there is no picture {}: {}", path.string(),
                      failure.error().what());
    }
    if (!png) {
        detail::rejoin_labels(picture);
    }
    detail::OutputFile file(path);
    file.stream() << picture;
    file.commit();
}

/// Writes a figure's numbers, with a row for each point. It needs no gnuplot.
inline void write_csv(const std::filesystem::path& path, const Figure& figure) {
    detail::OutputFile file(path);
    detail::put_figure(file.stream(), figure);
    file.commit();
}

} // namespace odelith

#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>
#include <odelith/io/cells.hpp>
#include <odelith/io/output_file.hpp>
#include <odelith/io/plot/figure.hpp>
#include <odelith/io/plot/gnuplot.hpp>
#include <odelith/io/plot/labels.hpp>
#include <odelith/io/plot/script.hpp>
#include <odelith/io/plot/write_plot.hpp> // NOLINT(misc-header-include-cycle)

#include <cstddef>
#include <filesystem>
#include <ostream>
#include <string>

namespace odelith::detail {

template <class>
bool is_png(const std::filesystem::path& path) {
    const std::string ending = lower_case(path.extension().string());
    if (ending != ".png" && ending != ".svg") {
        raise(ErrorCode::invalid_input,
              "the name of a picture must end in .svg or .png, which {} does not", path.string());
    }
    return ending == ".png";
}

template <class>
void put_figure(std::ostream& out, const Figure& figure) {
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

template <class>
void write_picture(const std::filesystem::path& path, const Figure& figure) {
    const bool png = is_png(path);
    std::string picture;
    if (const Failure failure = run_gnuplot(gnuplot_script(figure, png), picture)) {
        raise(failure.error().code(), "there is no picture {}: {}", path.string(),
              failure.error().what());
    }
    if (!png) {
        rejoin_labels(picture);
    }
    OutputFile file(path);
    file.stream() << picture;
    file.commit();
}

template <class>
void write_points(const std::filesystem::path& path, const Figure& figure) {
    OutputFile file(path);
    put_figure(file.stream(), figure);
    file.commit();
}

} // namespace odelith::detail

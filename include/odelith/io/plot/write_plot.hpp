#pragma once

#include <odelith/core/error.hpp>
#include <odelith/io/plot/figure.hpp>

#include <filesystem>
#include <ostream>

namespace odelith {
namespace detail {

/// Throws unless the path ends in .png or .svg.
template <class = void>
bool is_png(const std::filesystem::path& path);

template <class = void>
void put_figure(std::ostream& out, const Figure& figure);

template <class = void>
void write_picture(const std::filesystem::path& path, const Figure& figure);

template <class = void>
void write_points(const std::filesystem::path& path, const Figure& figure);

} // namespace detail

/// Draws the figure as SVG or PNG, by the path's ending. The file is replaced only by a whole
/// picture. Without gnuplot this throws `no_gnuplot`.
inline void write_plot(const std::filesystem::path& path, const Figure& figure) {
    detail::write_picture(path, figure);
}

/// Writes a figure's numbers, with a row for each point. It needs no gnuplot.
inline void write_csv(const std::filesystem::path& path, const Figure& figure) {
    detail::write_points(path, figure);
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/io/plot/write_plot_impl.hpp>
#endif

#include <odelith/io/plot/write_plot_impl.hpp>
#include <odelith/io/table/read_observations_impl.hpp>

namespace odelith::detail {

template Observations parse_table(std::string_view, const TableFormat&);
template Observations read_table(const std::filesystem::path&, const TableFormat&);
template TimeSeries series_of(const Observations&, Pieces, Gaps);
template bool is_png(const std::filesystem::path&);
template void put_figure(std::ostream&, const Figure&);
template void write_picture(const std::filesystem::path&, const Figure&);
template void write_points(const std::filesystem::path&, const Figure&);

} // namespace odelith::detail

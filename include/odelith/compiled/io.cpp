#include <odelith/core/names_impl.hpp>
#include <odelith/core/setting_impl.hpp>
#include <odelith/io/estimates_file_impl.hpp>
#include <odelith/io/format_fit_impl.hpp>
#include <odelith/io/plot/fit_figures_impl.hpp>
#include <odelith/io/plot/write_plot_impl.hpp>
#include <odelith/io/table/read_observations_impl.hpp>
#include <odelith/platform/files_impl.hpp>

namespace odelith::detail {

template std::vector<std::string> nearest_names(std::span<const std::string>, std::string_view);
template Failure unknown_name(std::span<const std::string>, std::string_view, std::string_view);
template std::vector<Setting> find_settings(const std::vector<Setting>&,
                                            const std::vector<std::string>&);
template std::string unique_file_name();

template Observations parse_table(std::string_view, const TableFormat&);
template Observations read_table(const std::filesystem::path&, const TableFormat&);
template TimeSeries series_of(const Observations&, Pieces, Gaps);
template bool is_png(const std::filesystem::path&);
template void put_figure(std::ostream&, const Figure&);
template void write_picture(const std::filesystem::path&, const Figure&);
template void write_points(const std::filesystem::path&, const Figure&);

template std::string fit_text(const FitReport&);
template std::string profile_table(const std::vector<Profile>&);
template Figure fit_figure(const FitReport&);
template Figure bands_figure(const Bands&);
template Figure profiles_figure(const std::vector<Profile>&);
template Curve histogram(const std::vector<double>&);
template void put_estimates(std::ostream&, const FitReport&);
template StoredEstimates read_estimates(const std::filesystem::path&);

} // namespace odelith::detail

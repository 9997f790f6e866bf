#pragma once

#include <odelith/fit/band_report.hpp>
#include <odelith/io/cells.hpp>
#include <odelith/io/output_file.hpp>

#include <cmath>
#include <cstddef>
#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

namespace odelith {
namespace detail {

/// `from` is empty unless the row is counted over a period, and the dates unless there is a
/// calendar.
inline void put_bands(std::ostream& out, const std::vector<Bands>& all) {
    out << "series,from,to,from_date,to_date,observed,centre,low,high,prediction_low,prediction_"
           "high\n";
    for (const Bands& bands : all) {
        const auto date = [&](double t) {
            return bands.calendar && !std::isnan(t) ? bands.calendar->date(t) : "";
        };
        for (std::size_t i = 0; i < bands.times.size(); ++i) {
            const auto [from, to] =
                bands.periods.empty() ? Period{std::nan(""), bands.times[i]} : bands.periods[i];
            out << csv_cell(bands.name) << ',' << csv_cell(from) << ',' << csv_cell(to) << ','
                << date(from) << ',' << date(to);
            for (const auto* column : {&bands.observed, &bands.centre, &bands.low, &bands.high,
                                       &bands.prediction_low, &bands.prediction_high}) {
                out << ',' << csv_cell(column->at(i));
            }
            out << '\n';
        }
    }
}

} // namespace detail

/// A row for each time, with its period and its dates.
inline void write_csv(const std::filesystem::path& path, const Bands& bands) {
    detail::OutputFile file(path);
    detail::put_bands(file.stream(), {bands});
    file.commit();
}

} // namespace odelith

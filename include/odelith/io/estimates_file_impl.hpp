#pragma once

#include <odelith/io/cells.hpp>
#include <odelith/io/estimates_file.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/io/stored_table.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace odelith::detail {

template <class Void>
void put_estimates(std::ostream& out, const FitReport& fit) {
    const ObservationModel& model = model_of<Void>(fit);
    const auto row = [&](const char* kind, const std::string& name, double value,
                         std::optional<double> error = {}) {
        out << kind << ',' << csv_cell(name) << ',' << csv_cell(value) << ','
            << csv_cell(error.value_or(std::nan(""))) << '\n';
    };
    out << "kind,name,value,standard_error\n";
    row("format", "odelith estimates", estimates_format);
    row("start", "", model.start);
    if (const auto dated = std::ranges::find_if(
            fit.series, [](const FittedSeries& each) { return each.data.calendar.has_value(); });
        dated != fit.series.end()) {
        const Clock clock = dated->data.calendar.value_or(Calendar(Clock{})).clock();
        row("calendar", "origin", clock.origin);
        row("calendar", "unit", clock.unit);
    }
    const std::vector<double> values = fitted_settings<Void>(fit);
    for (std::size_t k = 0; k < values.size(); ++k) {
        const Setting& setting = model.settings[k];
        const auto estimate = std::ranges::find(fit.estimates, setting.name, &Estimate::name);
        if (setting.part != Setting::Part::every_order) {
            row("problem", setting.name, values[k],
                estimate != fit.estimates.end() ? estimate->standard_error : std::nullopt);
        }
    }
    for (const Estimate& each : fit.estimates) {
        if (each.name == "order" ||
            std::ranges::count(model.settings, each.name, &Setting::name) == 0) {
            row("estimate", each.name, each.value, each.standard_error);
        }
    }
    row("end", "", std::nan(""));
}

template <class>
StoredEstimates read_estimates(const std::filesystem::path& path) {
    StoredEstimates stored;
    stored.path = path.string();
    StoredTable table(path);
    if (table.header != std::vector<std::string>{"kind", "name", "value", "standard_error"} ||
        !table.next() || table.text(1) != "odelith estimates") {
        raise(ErrorCode::invalid_input, "{} is not a file of estimates that odelith saved",
              stored.path);
    }
    table.check_version(2, estimates_format);
    bool ended = false;
    while (table.next()) {
        const std::string& kind = table.text(0);
        ended = kind == "end";
        if (kind == "problem") {
            stored.names.push_back(table.text(1));
            stored.values.push_back(table.number(2));
        } else if (kind == "start" || kind == "calendar") {
            (kind == "start"           ? stored.start
             : table.text(1) == "unit" ? stored.clock.unit
                                       : stored.clock.origin) = table.number(2);
        } else if (kind != "estimate" && !ended) {
            table.refuse(text_of("no row is of the kind \"{}\"", excerpt(kind)));
        }
    }
    if (!ended) {
        table.refuse("the file is cut short, as its last row is not of the kind \"end\"");
    }
    return stored;
}

} // namespace odelith::detail

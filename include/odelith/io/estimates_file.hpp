#pragma once

#include <odelith/core/setting.hpp>
#include <odelith/fit/estimation.hpp>
#include <odelith/io/cells.hpp>
#include <odelith/io/output_file.hpp>
#include <odelith/io/stored_table.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

// The format is in docs/fitting.md.
namespace odelith {
namespace detail {

inline constexpr int estimates_format = 1;

/// It holds every value of the problem, so that loading it gives the problem that was fitted.
template <class Void = void>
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

inline void check_savable(const FitReport& fit) {
    if (fit.status == FitStatus::not_converged) {
        raise(ErrorCode::not_converged, "the fit did not converge, so it has no estimates to save");
    }
}

struct StoredEstimates {
    std::vector<std::string> names;
    std::vector<double> values;
    double start = std::nan("");
    Clock clock;

    explicit StoredEstimates(const std::filesystem::path& path) : path_(path.string()) {
        StoredTable table(path);
        if (table.header != std::vector<std::string>{"kind", "name", "value", "standard_error"} ||
            !table.next() || table.text(1) != "odelith estimates") {
            raise(ErrorCode::invalid_input, "{} is not a file of estimates that odelith saved",
                  path_);
        }
        table.check_version(2, estimates_format);
        bool ended = false;
        while (table.next()) {
            const std::string& kind = table.text(0);
            ended = kind == "end";
            if (kind == "problem") {
                names.push_back(table.text(1));
                values.push_back(table.number(2));
            } else if (kind == "start" || kind == "calendar") {
                (kind == "start"           ? start
                 : table.text(1) == "unit" ? clock.unit
                                           : clock.origin) = table.number(2);
            } else if (kind != "estimate" && !ended) {
                table.refuse(text_of("no row is of the kind \"{}\"", excerpt(kind)));
            }
        }
        if (!ended) {
            table.refuse("the file is cut short, as its last row is not of the kind \"end\"");
        }
    }

    /// A file with no orders is of an ordinary equation.
    template <AnyProblem P>
    void apply(P& problem) const {
        if (start != to_double(problem.span.start)) {
            raise(ErrorCode::invalid_time,
                  "{} has starting values for t = {}, but the span starts at {}", path_, start,
                  to_double(problem.span.start));
        }
        const std::vector<Setting> all = every_setting(problem);
        for (const std::string& name : names) {
            if (std::ranges::count(all, name, &Setting::name) == 0) {
                raise(ErrorCode::unknown_name,
                      "{} is of another model or kind of problem: this one has no {}", path_, name);
            }
        }
        const std::vector<Setting> found = find_settings(all, names);
        Setting{Setting::Part::every_order, 0, ""}.set(problem, typename P::Scalar(1));
        for (std::size_t k = 0; k < found.size(); ++k) {
            found[k].set(problem, static_cast<typename P::Scalar>(values[k]));
        }
    }

  private:
    std::string path_;
};

} // namespace detail

/// Saves a fit's problem and its standard errors. The file is replaced only once all is written.
template <class = void>
void save_estimates(const std::filesystem::path& path, const FitReport& fit) {
    detail::check_savable(fit);
    detail::OutputFile file(path);
    detail::put_estimates(file.stream(), fit);
    file.commit();
}

/// The problem, with the values of a file that `save_estimates` wrote.
template <detail::AnyProblem P>
P load_estimates(const std::filesystem::path& path, P problem) {
    detail::StoredEstimates(path).apply(problem);
    return problem;
}

} // namespace odelith

#pragma once

#include <odelith/io/cells.hpp>
#include <odelith/io/output_file.hpp>
#include <odelith/io/stored_table.hpp>
#include <odelith/posterior/sampling.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <map>
#include <ostream>
#include <string>
#include <vector>

// The format is in docs/uncertainty.md.
namespace odelith {
namespace detail {

inline constexpr int draws_format = 1;

/// The settings that were not sampled, but in some draw are not what `usual` has under their name.
template <class Void = void>
std::vector<std::size_t> moved_settings(const PosteriorReport& posterior,
                                        const std::map<std::string, double>& usual) {
    const std::vector<Setting>& settings = model_of<Void>(posterior).settings;
    const auto sampled = [&](const std::string& name) {
        return std::ranges::count(posterior.marginals, name, &Marginal::name) > 0;
    };
    std::vector<double> reference;
    reference.reserve(settings.size());
    for (const Setting& setting : settings) {
        reference.push_back(usual.at(setting.name));
    }
    std::vector<bool> differs(settings.size());
    for (std::size_t draw = 0; draw < posterior.size(); ++draw) {
        const std::vector<double> values = drawn_settings<Void>(posterior, draw);
        for (std::size_t k = 0; k < values.size(); ++k) {
            differs[k] = differs[k] || values[k] != reference[k];
        }
    }
    std::vector<std::size_t> moved;
    for (std::size_t k = 0; k < settings.size(); ++k) {
        const bool covered = settings[k].part == Setting::Part::every_order ||
                             (settings[k].part == Setting::Part::order && sampled("order"));
        moved.insert(moved.end(), differs[k] && !covered && !sampled(settings[k].name) ? 1 : 0, k);
    }
    return moved;
}

/// With `drops_memory`, a column says that the order is 1.
template <class Void = void>
void put_draws(std::ostream& out, const PosteriorReport& posterior,
               const std::map<std::string, double>& usual, bool drops_memory) {
    const std::vector<std::size_t> moved = moved_settings<Void>(posterior, usual);
    out << ".chain,.iteration,.draw";
    for (const Marginal& marginal : posterior.marginals) {
        out << ',' << csv_cell(marginal.name);
    }
    for (const std::size_t k : moved) {
        out << ',' << csv_cell(model_of<Void>(posterior).settings[k].name);
    }
    out << (drops_memory ? ",order" : "") << ",lp__,divergent__,odelith_format__\n";
    const std::size_t length = posterior.size() / posterior.chains;
    for (std::size_t draw = 0; draw < posterior.size() && out; ++draw) {
        out << fmt::format("{},{},{}", 1 + (draw / length), 1 + (draw % length), 1 + draw);
        for (const Marginal& marginal : posterior.marginals) {
            out << ',' << csv_cell(marginal.draws[draw]);
        }
        const std::vector<double> values = drawn_settings<Void>(posterior, draw);
        for (const std::size_t k : moved) {
            out << ',' << csv_cell(values[k]);
        }
        out << fmt::format("{},{},{},{}\n", drops_memory ? ",1" : "", posterior.log_density[draw],
                           int{posterior.divergent[draw]}, draws_format);
    }
}

/// The columns of a file of draws that are settings of a problem.
struct StoredDraws {
    std::vector<std::string> names;
    std::vector<std::string>
        others; ///< Values of the likelihood, derived ones, or another model's.
    std::vector<std::vector<double>> rows;

    StoredDraws(const std::filesystem::path& path, const std::vector<Setting>& settings) {
        StoredTable table(path);
        const auto format = static_cast<std::size_t>(
            std::ranges::find(table.header, "odelith_format__") - table.header.begin());
        if (format == table.header.size()) {
            raise(ErrorCode::invalid_input,
                  "{} is not a file of draws that odelith wrote: it has no column odelith_format__",
                  path.string());
        }
        std::vector<std::size_t> columns;
        for (std::size_t k = 0; k < table.header.size(); ++k) {
            const std::string& name = table.header[k];
            if (std::ranges::count(settings, name, &Setting::name) > 0) {
                names.push_back(name);
                columns.push_back(k);
            } else if (!name.empty() && !name.starts_with('.') && !name.ends_with("__")) {
                others.push_back(name);
            }
        }
        while (table.next()) {
            table.check_version(format, draws_format);
            std::vector<double>& row = rows.emplace_back();
            for (const std::size_t k : columns) {
                row.push_back(table.number(k));
            }
        }
        if (rows.empty() || names.empty()) {
            raise(ErrorCode::invalid_input, "{} has no {}", path.string(),
                  rows.empty() ? "draws" : "column that is a value of this model");
        }
    }
};

} // namespace detail

/// A row for each draw, as R's package posterior and pandas read it.
template <class Void = void>
void write_csv(const std::filesystem::path& path, const PosteriorReport& posterior) {
    const detail::ObservationModel& model = detail::model_of<Void>(posterior);
    std::map<std::string, double> usual;
    for (std::size_t k = 0; k < model.settings.size(); ++k) {
        usual[model.settings[k].name] = model.own_values[k];
    }
    detail::OutputFile file(path);
    detail::put_draws<Void>(file.stream(), posterior, usual, false);
    file.commit();
}

} // namespace odelith

#pragma once

#include <odelith/cli/arguments.hpp>
#include <odelith/cli/held_signals.hpp>
#include <odelith/io/cells.hpp>
#include <odelith/io/output_file.hpp>
#include <odelith/io/output_target.hpp>
#include <odelith/io/plot/write_plot.hpp>

#include <cstddef>
#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Where a command writes.
struct Console {
    std::ostream& out;
    std::ostream& err;
    bool err_is_terminal = false;
};

struct NumberTable {
    std::vector<std::string> names;
    std::vector<std::vector<double>> columns;
    std::optional<Calendar> calendar{}; ///< With one, a last column has the first one as dates.

    void write(std::ostream& out) const {
        std::string line;
        for (const std::string& name : names) {
            line += csv_cell(name) + ',';
        }
        line += calendar ? "date," : "";
        for (std::size_t row = 0; !line.empty() && out && !HeldSignals::interrupted(); ++row) {
            line.back() = '\n';
            out << line;
            line.clear();
            for (std::size_t i = 0; i < columns.size() && row < columns[0].size(); ++i) {
                line += csv_cell(columns[i][row]) + ',';
            }
            line += calendar && !line.empty() ? calendar->date(columns[0][row]) + ',' : "";
        }
    }
};

inline bool same_place(const std::filesystem::path& a, const std::filesystem::path& b) {
    std::error_code missing;
    const auto whole = [&](const std::filesystem::path& path) {
        const std::filesystem::path end = follow_links(path);
        return real_folder_of(end) / end.filename();
    };
    return !a.empty() && !b.empty() &&
           ((std::filesystem::is_regular_file(a, missing) &&
             std::filesystem::equivalent(a, b, missing)) ||
            whole(a) == whole(b));
}

/// Calls `write(stream)` for the file, if one is named. "-" stands for `out`.
template <class Write>
void write_file(const std::string& path, std::ostream& out, Write write) {
    if (path == "-") {
        write(out);
    } else if (!path.empty()) {
        const HeldSignals held;
        OutputFile file(path);
        write(file.stream());
        if (HeldSignals::interrupted()) {
            raise(ErrorCode::io, "{} was not written, as the program was asked to stop", path);
        }
        file.commit();
    }
}

/// After the data, which are then safe even if there is no gnuplot.
inline void draw_figure(const std::string& path, Figure figure, const std::string& title) {
    if (!path.empty()) {
        figure.title = title;
        write_plot(path, figure);
    }
}

/// Before the work, so that none of it is lost to a mistyped path.
inline void check_paths(const Arguments& arguments) {
    std::vector<std::pair<std::string, std::string>> seen;
    for (const char* const option : {"--data", "--estimates", "--draws-from"}) {
        seen.emplace_back(option, arguments.text(option));
    }
    for (const Arguments& series : arguments.series) {
        seen.emplace_back("--data", series.text("--data"));
    }
    const std::size_t inputs = seen.size();
    for (const std::string option :
         {"--csv", "--bands", "--save", "--plot", "--profile-plot", "--pairs-plot", "--diagram"}) {
        const std::string path = arguments.text(option);
        for (const auto& [other, its_path] : seen) {
            if (same_place(path, its_path)) {
                raise(ErrorCode::invalid_input, "{} and {} must name different files", other,
                      option);
            }
        }
        if (!path.empty() && option.ends_with("plot")) {
            is_png(path);
        }
        seen.emplace_back(option, path);
    }
    for (std::size_t k = inputs; k < seen.size(); ++k) {
        if (!seen[k].second.empty() && seen[k].second != "-") {
            OutputFile::try_out(seen[k].second);
        }
    }
}

/// The files of --csv and --plot.
struct Outputs {
    std::string csv;
    std::string plot;

    /// With `by_default`, data that have no file go to `out`.
    template <class Write>
    void write_data(std::ostream& out, Write write, bool by_default = false) const {
        write_file(csv.empty() && by_default ? "-" : csv, out, write);
    }

    void draw(Figure figure, const std::string& title) const {
        draw_figure(plot, std::move(figure), title);
    }
};

} // namespace odelith::detail

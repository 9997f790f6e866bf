#pragma once

#include <odelith/cli/held_signals.hpp>
#include <odelith/io/cells.hpp>
#include <odelith/io/output_file.hpp>
#include <odelith/io/output_target.hpp>
#include <odelith/io/plot/write_plot.hpp>

#include <cstddef>
#include <filesystem>
#include <ostream>
#include <string>
#include <system_error>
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

    void write(std::ostream& out) const {
        std::string line;
        for (const std::string& name : names) {
            line += csv_cell(name) + ',';
        }
        for (std::size_t row = 0; !line.empty() && out && !HeldSignals::interrupted(); ++row) {
            line.back() = '\n';
            out << line;
            line.clear();
            for (std::size_t i = 0; i < columns.size() && row < columns[0].size(); ++i) {
                line += csv_cell(columns[i][row]) + ',';
            }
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

/// The files of --csv and --plot.
struct Outputs {
    std::string csv;
    std::string plot;

    /// Before the work, so that none of it is lost to a mistyped path.
    void check(const std::string& input = "") const {
        if (same_place(csv, plot) || same_place(csv, input) || same_place(plot, input)) {
            raise(ErrorCode::invalid_input, "--data, --csv and --plot must name different files");
        }
        if (!plot.empty()) {
            is_png(plot);
        }
        for (const std::string& path : {csv, plot}) {
            if (!path.empty() && path != "-") {
                OutputFile::try_out(path);
            }
        }
    }

    /// Calls `write(stream)` for the file. That is `out` if it is named "-", or with `by_default`
    /// left unnamed.
    template <class Write>
    void write_data(std::ostream& out, Write write, bool by_default = false) const {
        if (csv == "-" || (csv.empty() && by_default)) {
            write(out);
        } else if (!csv.empty()) {
            const HeldSignals held;
            OutputFile file(csv);
            write(file.stream());
            if (HeldSignals::interrupted()) {
                raise(ErrorCode::io, "{} was not written, as the program was asked to stop", csv);
            }
            file.commit();
        }
    }

    /// After the data, which are then safe even if there is no gnuplot.
    void draw(Figure figure, const std::string& title) const {
        if (!plot.empty()) {
            figure.title = title;
            write_plot(plot, figure);
        }
    }
};

} // namespace odelith::detail

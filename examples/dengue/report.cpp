#include "report.hpp"

#include <odelith/io/output_file.hpp>

#include <cmath>
#include <cstddef>
#include <cstdio>
#include <string>
#include <utility>

namespace dengue {
namespace {

/// A path below the working folder is shown from there.
std::string shown(const std::filesystem::path& path) {
    const std::string relative = path.lexically_relative(std::filesystem::current_path()).string();
    return relative.empty() || relative.starts_with("..") ? path.string() : relative;
}

} // namespace

Report::Report(std::filesystem::path folder) : folder_(std::move(folder)) {
    std::filesystem::create_directories(folder_);
}

void Report::study(std::string name, std::string_view title) {
    print("{}{}\n{}\n", studies_.empty() ? "" : "\n", title, std::string(title.size(), '='));
    studies_.push_back({std::move(name)});
}

void Report::table(std::string_view title, std::string_view source) {
    print("\n{}\n{:<42} {:>18} {:>18} {:>11}\n", title, "", "ours", source, "difference");
}

void Report::figure(std::string_view label, double ours, double expected, double tolerance) {
    const double difference = std::abs(ours - expected);
    count(
        fmt::format("  {:<40} {:>18.11g} {:>18.11g} {:>11.1e}", label, ours, expected, difference),
        difference <= tolerance);
}

void Report::aside(std::string_view label, double ours, double expected) {
    print("  {:<40} {:>18.11g} {:>18.11g} {:>10.2g}%\n", label, ours, expected,
          100 * std::abs((ours / expected) - 1));
}

void Report::shares_table(std::string_view title, std::string_view source) {
    print("\n{}\n{:>5}   {:<38}   {:<38} {:>11}\n", title, "t", "ours: x, y, z", source,
          "difference");
}

void Report::shares_row(double t, const Shares& ours, const Shares& expected, double tolerance) {
    double difference = 0;
    for (std::size_t i = 0; i < ours.size(); ++i) {
        difference = odelith::max(difference, std::abs(ours[i] - expected[i]));
    }
    count(fmt::format("{:>5.4g}   {:.10f} {:.10f} {:.10f}   {:.10f} {:.10f} {:.10f} {:>11.1e}", t,
                      ours[0], ours[1], ours[2], expected[0], expected[1], expected[2], difference),
          difference <= tolerance);
}

void Report::claim(std::string_view text, bool holds) { count(fmt::format("  {}", text), holds); }

void Report::count(const std::string& line, bool agrees) {
    print("{}{}\n", line, agrees ? "" : "  DISAGREES");
    ++studies_.back().checked;
    if (!agrees) {
        studies_.back().disagreements.push_back(line);
    }
}

void Report::draw(std::string_view name, std::string title, odelith::Figure figure) {
    figure.title = std::move(title);
    try {
        if (drawing_) {
            const std::filesystem::path path = folder_ / fmt::format("{}.svg", name);
            odelith::write_plot(path, figure);
            studies_.back().pictures.push_back(shown(path));
        }
    } catch (const odelith::Error& error) {
        if (error.code() != odelith::ErrorCode::no_gnuplot) {
            throw;
        }
        fmt::print(stderr, "dengue: {}\n", error.what());
        drawing_ = false;
    }
}

bool Report::conclude() const {
    const std::filesystem::path path = folder_ / "report.txt";
    odelith::detail::OutputFile file(path);
    file.stream() << text_;
    file.commit();

    const auto row = [](std::string_view name, std::string_view verdict, std::string_view picture) {
        fmt::print("{:<30} {:<18} {}\n", name, verdict, picture);
    };
    row("Study", "Verdict", "Figures");
    int checked = 0;
    int disagreeing = 0;
    for (const Study& study : studies_) {
        const auto wrong = static_cast<int>(study.disagreements.size());
        row(study.name,
            wrong == 0 ? fmt::format("all {} agree", study.checked)
                       : fmt::format("{} of {} DISAGREE", wrong, study.checked),
            study.pictures.empty() ? "none" : study.pictures[0]);
        for (std::size_t i = 1; i < study.pictures.size(); ++i) {
            row("", "", study.pictures[i]);
        }
        for (const std::string& line : study.disagreements) {
            fmt::print("{}\n", line);
        }
        checked += study.checked;
        disagreeing += wrong;
    }
    fmt::print("\n{} of {} comparisons agree with published or reference values.\n"
               "The full tables are in {}, and the runs are beside it as CSV.\n",
               checked - disagreeing, checked, shown(path));
    return disagreeing == 0;
}

} // namespace dengue

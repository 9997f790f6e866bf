#include "studies.hpp"

#include <cstdio>
#include <exception>
#include <string>
#include <utility>

namespace dengue {

void Report::draw(std::string_view name, std::string title, odelith::Figure figure) {
    figure.title = std::move(title);
    try {
        if (drawing_) {
            odelith::write_plot(folder_ / fmt::format("{}.svg", name), figure);
        }
    } catch (const odelith::Error& error) {
        if (error.code() != odelith::ErrorCode::no_gnuplot) {
            throw;
        }
        fmt::print(stderr, "dengue: {}\n", error.what());
        drawing_ = false;
    }
}

int rerun_studies(const std::filesystem::path& folder) {
    try {
        Report report(folder);
        euler_rk4_study(report);
        four_step_study(report);
        iteration_study(report);
        sis_si_study(report);
        fractional_study(report);
        memory_study(report);
        return report.conclude() ? 0 : 1;
    } catch (const std::exception& error) {
        static_cast<void>(std::fprintf(stderr, "dengue: %s\n", error.what()));
        return 1;
    }
}

} // namespace dengue

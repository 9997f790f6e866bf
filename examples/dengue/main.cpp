#include "studies.hpp"

#include <cstdio>
#include <exception>

int main(int argc, char** argv) {
    if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
        static_cast<void>(std::fputs("usage: dengue [FOLDER for the CSV files]\n", stderr));
        return 2;
    }
    try {
        dengue::Report report(argc == 2 ? argv[1] : "studies");
        dengue::euler_rk4_study(report);
        dengue::four_step_study(report);
        dengue::iteration_study(report);
        dengue::sis_si_study(report);
        dengue::fractional_study(report);
        dengue::memory_study(report);
        return report.conclude() ? 0 : 1;
    } catch (const std::exception& error) {
        static_cast<void>(std::fprintf(stderr, "dengue: %s\n", error.what()));
        return 1;
    }
}

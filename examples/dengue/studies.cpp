#include "studies.hpp"

#include <cstdio>
#include <exception>

namespace dengue {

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

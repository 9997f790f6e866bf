#pragma once

#include "report.hpp"

namespace dengue {

void euler_rk4_study(Report& report);
void four_step_study(Report& report);
void iteration_study(Report& report);
void sis_si_study(Report& report);
void fractional_study(Report& report);
void memory_study(Report& report);

/// All of them. Returns what `main` should.
int rerun_studies(const std::filesystem::path& folder);

} // namespace dengue

#pragma once

#include "report.hpp"

namespace dengue {

/// For a figure of shares of a population, over days.
inline odelith::Figure in_shares(const odelith::Figure& figure) {
    return odelith::with_units(figure, "days", "share");
}

void euler_rk4_study(Report& report);
void four_step_study(Report& report);
void iteration_study(Report& report);
void sis_si_study(Report& report);
void fractional_study(Report& report);
void memory_study(Report& report);

/// All of them. Returns what `main` should.
int rerun_studies(const std::filesystem::path& folder);

} // namespace dengue

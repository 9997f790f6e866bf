#pragma once

namespace odelith::cli {
struct Scenario;
} // namespace odelith::cli

namespace dengue {

// These take long to compile, so they are in other files, which build side by side.
odelith::cli::Scenario seasonal();
odelith::cli::Scenario serotypes();
odelith::cli::Scenario districts();
odelith::cli::Scenario ross_macdonald();

/// The command line for all the ready-made models.
int run_commands(int argc, const char* const* argv);

} // namespace dengue

#pragma once

namespace odelith::cli {
struct Scenario;
} // namespace odelith::cli

namespace dengue {

/// It has a file of its own, since its solvers are compiled for it alone.
odelith::cli::Scenario ross_macdonald();

/// The command line for all the ready-made models.
int run_commands(int argc, const char* const* argv);

} // namespace dengue

#pragma once

namespace dengue {

/// The command line for all the ready-made models.
int run_commands(int argc, const char* const* argv);

} // namespace dengue

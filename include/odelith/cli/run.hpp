#pragma once

#include <odelith/cli/scenario.hpp>

#include <string>
#include <vector>

namespace odelith {
namespace detail {

template <class = void>
int run_command_line(int argc, const char* const* argv, const std::vector<cli::Scenario>& scenarios,
                     const std::string& description);

} // namespace detail

namespace cli {

/// Carries out a command line on these scenarios, and returns what `main` should.
inline int run(int argc, const char* const* argv, const std::vector<Scenario>& scenarios,
               const std::string& description = "") {
    return detail::run_command_line(argc, argv, scenarios, description);
}

} // namespace cli
} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/cli/run_impl.hpp>
#endif

#include <odelith/cli/run_impl.hpp>

namespace odelith::detail {

template int run_command_line(int, const char* const*, const std::vector<cli::Scenario>&,
                              const std::string&);

} // namespace odelith::detail

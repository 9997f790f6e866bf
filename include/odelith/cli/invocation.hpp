#pragma once

#include <odelith/cli/arguments.hpp>
#include <odelith/cli/outputs.hpp>
#include <odelith/cli/scenario.hpp>

namespace odelith::detail {

struct Invocation {
    const cli::Scenario& scenario;
    const Arguments& arguments;
    const Outputs& outputs;
    const Console& console;
};

} // namespace odelith::detail

#pragma once

#include <odelith/cli/arguments.hpp>
#include <odelith/cli/failures.hpp>
#include <odelith/cli/outputs.hpp>
#include <odelith/cli/scenario.hpp>
#include <odelith/core/warning.hpp>

#include <string>
#include <vector>

namespace odelith::detail {

struct Invocation {
    const cli::Scenario& scenario;
    const Arguments& arguments;
    const Outputs& outputs;
    const Console& console;

    [[nodiscard]] RunRequest run_request() const {
        return arguments.run_request(scenario.calendar);
    }

    /// For a figure that has time across.
    [[nodiscard]] Figure dated(const Figure& figure) const {
        return scenario.calendar ? with_dates(figure, *scenario.calendar) : figure;
    }

    void warn(const std::vector<Warning>& warnings, const std::string& source = "") const {
        for (const Warning& warning : warnings) {
            console.err << "warning: " << source
                        << for_command_line(warning.cause(), warning.remedy) << '\n';
        }
    }
};

} // namespace odelith::detail

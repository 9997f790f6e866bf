#pragma once

#include <odelith/cli/scenario.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/solve/input_checks.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// What `--set` can change.
inline std::vector<std::pair<std::string, double>> values_of(const ScenarioProblem& scenario) {
    std::vector<std::pair<std::string, double>> values;
    for (const Setting& setting : every_setting(scenario.base)) {
        if (setting.part != Setting::Part::order) {
            values.emplace_back(setting.name, setting.get(scenario.base));
        }
    }
    return values;
}

inline ErasedProblem changed(const ScenarioProblem& scenario, const RunRequest& request) {
    std::vector<std::string> names;
    std::vector<double> values;
    for (const auto& [name, value] : request.changes) {
        names.push_back(name);
        values.push_back(value);
    }
    if (request.order) {
        names.emplace_back("order");
        values.push_back(*request.order);
    }
    ErasedProblem problem = scenario.base;
    const auto settings = find_settings(every_setting(problem), names);
    for (std::size_t k = 0; k < settings.size(); ++k) {
        settings[k].set(problem, values[k]);
    }
    problem.span.end = request.until.value_or(problem.span.end);
    check_span(problem.span).raise_if_any();
    return problem;
}

inline bool names_an_order(const std::vector<std::string>& names) {
    return std::ranges::any_of(names, [](const std::string& name) {
        return name == "order" || name.starts_with("orders.");
    });
}

} // namespace odelith::detail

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

/// Orders above 1 start at rest, unless the scenario or the request says otherwise.
inline void set_initial_derivatives(ErasedProblem& problem, const RunRequest& request) {
    ErasedState slopes =
        problem.initial_derivative.value_or(zeros_like<ErasedState>(problem.initial));
    slopes.flat.names = problem.initial.flat.names;
    for (const auto& [name, value] : request.initial_derivatives) {
        slopes.flat[field_index(problem.initial, name)] = value;
    }
    if (!request.initial_derivatives.empty() && !request.kernel.is_caputo()) {
        raise(ErrorCode::invalid_input,
              "--initial-derivative is for Caputo orders above 1, so it takes no other --kernel");
    }
    if (!request.initial_derivatives.empty() && !has_memory(problem)) {
        raise(ErrorCode::invalid_input, "--initial-derivative needs an --order above 1");
    }
    problem.initial_derivative = slopes;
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
    // Totals add up in plain time, whatever the order of the rest.
    std::fill_n(problem.orders.flat.end() - scenario.total_count(), scenario.total_count(), 1.0);
    problem.span.end = request.until.value_or(problem.span.end);
    check_span(problem.span).raise_if_any();
    set_initial_derivatives(problem, request);
    return problem;
}

/// A kernel at the order 1 would change nothing, so the order has been forgotten.
inline void check_kernel(const ScenarioProblem& scenario, const RunRequest& request,
                         bool has_order) {
    if (request.kernel.is_caputo()) {
        return;
    }
    scenario.base.model.check_no_mass("--kernel").raise_if_any();
    if (scenario.delays) {
        raise(ErrorCode::unsupported, "a model with delays takes only the kernel caputo");
    }
    if (!has_order && !request.order) {
        raise(ErrorCode::invalid_input, "--kernel needs an --order below 1");
    }
}

inline bool names_an_order(const std::vector<std::string>& names) {
    return std::ranges::any_of(names, [](const std::string& name) {
        return name == "order" || name.starts_with("orders.");
    });
}

} // namespace odelith::detail

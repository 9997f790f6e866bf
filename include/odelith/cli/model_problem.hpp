#pragma once

#include <odelith/cli/erased.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/solve/input_checks.hpp>

#include <cstddef>
#include <string>
#include <vector>

// The command line holds each problem with its orders, which are all 1 if it has no memory.
namespace odelith::detail {

template <class M>
CaputoProblem<M> changed(CaputoProblem<M> problem, const RunRequest& request) {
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
    const auto settings = find_settings(every_setting(problem), names);
    for (std::size_t k = 0; k < settings.size(); ++k) {
        settings[k].set(problem, values[k]);
    }
    problem.span.end = request.until.value_or(problem.span.end);
    check_span(problem.span).raise_if_any();
    return problem;
}

template <class M>
bool has_memory(const CaputoProblem<M>& problem) {
    return flatten(problem.orders) != Flat<StateOf<M>>::filled(1);
}

template <class M>
Problem<M> without_memory(const CaputoProblem<M>& problem) {
    return {problem.initial, problem.parameters, problem.span, problem.model};
}

template <class M, class T = double>
concept NamesInfections = requires(const M& model, const T& t, const StateOf<M, T>& x,
                                   const ParametersOf<M, T>& p) { model.new_infections(t, x, p); };

} // namespace odelith::detail

#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/flow_agreement.hpp>
#include <odelith/core/names.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/network/trial_points.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

// Finds a problem's flows by their names.
namespace odelith::detail {

template <AnyProblem P>
constexpr bool starts_with_flow(const P& problem, std::string_view wanted) {
    bool found = false;
    for_each_flow(
        problem.model, problem.span.start, problem.initial, problem.parameters,
        [&](const FlowName& name, const auto&... /*rest*/) { found = found || name.is(wanted); });
    return found;
}

/// For a flow that exists only under a condition.
template <AnyProblem P>
Failure search_flow_name(const P& problem, std::string_view wanted) {
    std::vector<std::string> names;
    bool found = false;
    TrialPoints<P>(problem).for_each([&](const typename P::Scalar& t, const typename P::State& x) {
        for_each_flow(problem.model, t, x, problem.parameters,
                      [&](const FlowName& name, const auto&... /*rest*/) {
                          found = found || name.is(wanted);
                          if (std::find(names.begin(), names.end(), name.text) == names.end()) {
                              names.emplace_back(name.text);
                          }
                      });
        return !found;
    });
    return found ? Failure() : unknown_name(names, wanted, "flow");
}

/// Fails unless the problem's flows describe it, and one of them has this name.
template <AnyProblem P>
constexpr Failure check_flow_name(const P& problem, std::string_view wanted) {
    if (scalar_count(problem.initial) == 0) {
        return fail(ErrorCode::invalid_input,
                    "the initial state has no compartment: give its vectors their sizes");
    }
    if constexpr (!DefinedByFlows<typename P::Model, typename P::Scalar>) {
        if (Failure failure = check_flows_agree(problem)) {
            return failure;
        }
    }
    return starts_with_flow(problem, wanted) ? Failure() : search_flow_name(problem, wanted);
}

} // namespace odelith::detail

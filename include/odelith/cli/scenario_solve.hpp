#pragma once

#include <odelith/cli/requests.hpp>
#include <odelith/cli/row_times.hpp>
#include <odelith/solve/solve.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Apart from the solve, so that all methods share it.
template <class M>
[[gnu::noinline]] RunReport report_of(Result<Solution<M>>&& result,
                                      const std::vector<double>& times) {
    const Failure failure = result.ok() ? Failure() : Failure(result.error());
    const auto run = std::make_shared<const Solution<M>>(std::move(result).value());
    std::vector<Sample<StateOf<M>>> chosen;
    for (std::size_t k = 0; k < times.size() && !failure; ++k) {
        chosen.push_back({times[k], (*run)(times[k])});
    }
    return {.rows = chosen.empty() ? Columns(*run) : Columns(chosen),
            .statistics = run->statistics(),
            .failure = failure,
            .smooth = [run] { return smooth_columns(*run); },
            .state_at =
                [run](double t) {
                    const auto x = flatten((*run)(t));
                    return std::vector<double>(x.begin(), x.end());
                },
            .warnings = run->warnings()};
}

template <class P, class Method, class Stepping>
RunReport solve_and_report(const P& problem, const RunRequest& request, const Method& method,
                           const Stepping& stepping) {
    const auto times =
        request.every ? row_times(problem.span, *request.every) : std::vector<double>();
    return report_of(odelith::try_solve(problem, method, stepping), times);
}

} // namespace odelith::detail

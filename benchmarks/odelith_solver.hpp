#pragma once

#include "equal_error.hpp"

#include <odelith/odelith.hpp>

#include <vector>

namespace bench {

/// With no method, the default one.
template <class... Method, class Problem>
ToleranceSolver odelith_solver(const Problem& problem) {
    return [problem](double relative, double absolute) {
        const auto result =
            odelith::try_solve(opaque(problem), Method{}..., odelith::Tolerance{relative, absolute},
                               odelith::final_state);
        return result.ok() ? values(odelith::flatten(result.value())) : std::vector<double>();
    };
}

/// Every member's end state, one after another.
template <class Results>
std::vector<double> end_states(const Results& results) {
    std::vector<double> ends;
    ends.reserve(results.size() * odelith::flatten(results[0].reached().x).size());
    for (const auto& result : results) {
        for (const double value : odelith::flatten(result.reached().x)) {
            ends.push_back(value);
        }
    }
    return ends;
}

/// The same from a loop.
template <class Problems, class Solve>
std::vector<double> end_states(const Problems& problems, Solve solve) {
    std::vector<double> ends;
    ends.reserve(problems.size() * odelith::flatten(problems[0].initial).size());
    for (const auto& problem : problems) {
        for (const double value : solve(problem)) {
            ends.push_back(value);
        }
    }
    return ends;
}

} // namespace bench

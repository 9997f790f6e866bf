#pragma once

#include <odelith/erased/solve.hpp>
#include <odelith/solve/solve.hpp>

#include <type_traits>
#include <vector>

namespace odelith::detail {

/// `T`, but not before a template is instantiated. So only those who call it compile its solver.
template <class T, class Parameter>
using Delayed = std::conditional_t<std::is_void_v<Parameter>, T, void>;

template <class Void>
Result<Solution<ErasedModel>> solve_at(const Problem<ErasedModel>& problem,
                                       const Tolerance& tolerance,
                                       const std::vector<double>& times) {
    return odelith::try_solve(problem, Delayed<Automatic, Void>{}, tolerance, odelith::at(times));
}

template <class Void>
Result<Solution<ErasedModel>> solve_at(const ErasedProblem& problem, const Tolerance& tolerance,
                                       const std::vector<double>& times) {
    return odelith::try_solve(problem, Delayed<DefaultMethod<ErasedProblem>, Void>{}, tolerance,
                              odelith::at(times));
}

} // namespace odelith::detail

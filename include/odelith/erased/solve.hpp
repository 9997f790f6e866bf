#pragma once

#include <odelith/erased/model.hpp>
#include <odelith/solve/result.hpp>
#include <odelith/solve/solution.hpp>
#include <odelith/solve/tolerance.hpp>

#include <vector>

namespace odelith::detail {

/// `try_solve` with the default method, at these times.
template <class = void>
Result<Solution<ErasedModel>> solve_at(const Problem<ErasedModel>& problem,
                                       const Tolerance& tolerance,
                                       const std::vector<double>& times);

template <class = void>
Result<Solution<ErasedModel>> solve_at(const ErasedProblem& problem, const Tolerance& tolerance,
                                       const std::vector<double>& times);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/erased/solve_impl.hpp>
#endif

#pragma once

#include <odelith/cli/requests.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/solve/result.hpp>
#include <odelith/solve/solution.hpp>

#include <string>
#include <vector>

// Runs with the derivative that `--kernel` names. `method` is the name of an offered one.
namespace odelith::detail {

/// `totals` is not 0 for each compartment that only adds up a rate.
struct KernelRun {
    const ErasedProblem& problem;
    const ErasedState& totals;
    const KernelChoice& kernel;
};

template <class = void>
RunReport solve_with_kernel(const KernelRun& run, const RunRequest& request,
                            const std::string& method);

template <class = void>
SweepReport sweep_with_kernel(const KernelRun& run, const RunRequest& request,
                              const SweepRequest& plan, const std::string& method);

/// By the default method.
template <class = void>
Result<Solution<ErasedModel>> solve_with_kernel_at(const KernelRun& run, const Tolerance& tolerance,
                                                   const std::vector<double>& times);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/cli/kernel_choice_impl.hpp>
#endif

#pragma once

#include <odelith/cli/kernel_choice.hpp>
#include <odelith/cli/scenario_solve.hpp>
#include <odelith/cli/scenario_sweep.hpp>
#include <odelith/kernels/stepping.hpp>
#include <odelith/methods/fractional/product_rules.hpp>
#include <odelith/methods/runge_kutta/classical.hpp>

#include <string>
#include <type_traits>
#include <vector>

namespace odelith::detail {

/// Calls `use` with the problem of the chosen kernel.
template <class Use>
auto with_chosen_kernel(const KernelRun& run, const Use& use) {
    const Normalisation<> normalisation = run.kernel.normalisation
                                              ? Normalisation<>(*run.kernel.normalisation)
                                              : Normalisation<>(gamma_normalisation);
    const auto finish = [&](auto problem) {
        problem.continuous = run.kernel.continuous;
        set_totals(problem, run.totals);
        return use(problem);
    };
    const auto plain = without_memory(run.problem);
    return run.kernel.kind == KernelKind::caputo_fabrizio
               ? finish(caputo_fabrizio(plain, run.problem.orders, normalisation))
               : finish(atangana_baleanu(plain, run.problem.orders, normalisation));
}

template <class Void>
RunReport solve_with_kernel(const KernelRun& run, const RunRequest& request,
                            const std::string& method) {
    return with_chosen_kernel(run, [&]<class P>(const P& problem) {
        using Fixed = std::conditional_t<HasOrders<Reduced<P>>, FractionalAbm<>, Rk4>;
        if (method == "auto" || method == "fractional-radau") {
            return solve_and_report(problem, request, DefaultMethod<P>{}, request.tolerance());
        }
        if (method != "rk4" && method != "fractional-abm") {
            raise(ErrorCode::unsupported,
                  "with this kernel the command line offers the methods auto and rk4, not {}",
                  method);
        }
        return solve_and_report(problem, request, Fixed{}, Step(request.step.value_or(0)));
    });
}

template <class Void>
SweepReport sweep_with_kernel(const KernelRun& run, const RunRequest& request,
                              const SweepRequest& plan, const std::string& method) {
    if (method != "auto" && method != "fractional-radau") {
        raise(ErrorCode::unsupported,
              "with this kernel, sweep takes only the default method: give no --method or --step");
    }
    return with_chosen_kernel(run, [&]<class P>(const P& problem) {
        return sweep_and_report(problem, request, plan, DefaultMethod<P>{}, request.tolerance());
    });
}

template <class Void>
Result<Solution<ErasedModel>> solve_with_kernel_at(const KernelRun& run, const Tolerance& tolerance,
                                                   const std::vector<double>& times) {
    return with_chosen_kernel(run, [&]<class P>(const P& problem) {
        return odelith::try_solve(problem, DefaultMethod<P>{}, tolerance, odelith::at(times));
    });
}

} // namespace odelith::detail

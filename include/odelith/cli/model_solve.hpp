#pragma once

#include <odelith/cli/methods.hpp>
#include <odelith/cli/model_problem.hpp>
#include <odelith/methods/fractional/product_rules.hpp>
#include <odelith/methods/multistep/linear_multistep.hpp>
#include <odelith/methods/multistep/predictor_corrector.hpp>
#include <odelith/methods/runge_kutta/classical.hpp>
#include <odelith/methods/runge_kutta/dormand_prince5.hpp>
#include <odelith/methods/runge_kutta/dormand_prince853.hpp>
#include <odelith/methods/stiff/rodas5.hpp>
#include <odelith/methods/taylor/taylor.hpp>
#include <odelith/solve/solve.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace odelith::detail {

template <class M>
Result<Solution<M>> solve_by(MethodId id, const CaputoProblem<M>& problem,
                             const RunRequest& request) {
    const Problem<M> plain = without_memory(problem);
    const Tolerance tolerance = tolerance_of(request);
    const Step step = step_of(request);
    switch (id) {
    case MethodId::automatic:
        return try_solve(plain, Automatic{}, tolerance);
    case MethodId::forward_euler:
        return try_solve(plain, Euler{}, step);
    case MethodId::classical_rk4:
        return try_solve(plain, Rk4{}, step);
    case MethodId::ab4:
        return try_solve(plain, AdamsBashforth<4>{}, step);
    case MethodId::abm4:
        return try_solve(plain, AdamsBashforthMoulton<4>{}, step);
    case MethodId::dopri5:
        return try_solve(plain, DormandPrince5{}, tolerance);
    case MethodId::tsit5:
        return try_solve(plain, Tsitouras5{}, tolerance);
    case MethodId::dop853:
        return try_solve(plain, DormandPrince853{}, tolerance);
    case MethodId::rodas5:
        return try_solve(plain, Rodas5{}, tolerance);
    case MethodId::radau:
        return try_solve(plain, RadauIIAWith<FiniteDifferenceJacobian>{}, tolerance);
    case MethodId::fractional_abm:
        return try_solve(problem, FractionalAbm<>{}, step);
    case MethodId::fractional_radau:
        return try_solve(problem, DefaultMethod<CaputoProblem<M>>{}, tolerance);
    case MethodId::taylor:
        break;
    }
    if constexpr (Recordable<M>) {
        return try_solve(plain, Taylor<16>{}, tolerance);
    } else {
        raise(ErrorCode::unsupported,
              "the method taylor needs a smooth, constexpr rhs; take dop853");
    }
}

template <class M>
ErasedRun run_erased(const CaputoProblem<M>& problem, const RunRequest& request) {
    const auto times =
        request.every ? row_times(problem.span, *request.every) : std::vector<double>();
    auto result = solve_by(choose_method(request, has_memory(problem)), problem, request);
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

} // namespace odelith::detail

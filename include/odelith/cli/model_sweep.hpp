#pragma once

#include <odelith/cli/methods.hpp>
#include <odelith/cli/model_problem.hpp>
#include <odelith/ensemble/designs.hpp>
#include <odelith/ensemble/summarise.hpp>
#include <odelith/methods/fractional/product_rules.hpp>
#include <odelith/methods/runge_kutta/classical.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith::detail {

template <class P>
Design<P> design_of(const P& problem, const SweepRequest& plan) {
    if (plan.design != DesignKind::grid) {
        return (plan.design == DesignKind::sobol
                    ? sobol_sample<P>
                    : latin_hypercube<P>)(problem, plan.ranges, plan.members, plan.seed);
    }
    const double each = std::pow(static_cast<double>(plan.members) + 0.5,
                                 1 / static_cast<double>(plan.ranges.size()));
    std::vector<Axis> axes;
    axes.reserve(plan.ranges.size());
    for (const auto& [name, low, high, spacing] : plan.ranges) {
        axes.emplace_back(name, low, high, std::max<std::size_t>(static_cast<std::size_t>(each), 2),
                          spacing);
    }
    return grid(problem, axes);
}

template <class M>
ErasedSweep sweep_erased(const CaputoProblem<M>& problem, const RunRequest& request,
                         const SweepRequest& plan) {
    const auto times = row_times(problem.span, request.every.value_or(0));
    const auto by = [&](const auto& base, const auto& method, const auto& stepping) {
        const auto summary = summarise(design_of(base, plan), plan.observed, times, method,
                                       stepping, plan.threads, plan.progress);
        ErasedSweep sweep{sweep_bands(summary, plan.observed),
                          {{"peak", summary.peak()}, {"peak time", summary.peak_time()}}};
        for (const std::string& name : field_names<StateOf<M>>()) {
            sweep.outcomes.emplace_back("final " + name, summary.final_size(name));
        }
        sweep.unresolved_peaks = summary.unresolved_peaks();
        sweep.warnings = summary.warnings();
        return sweep;
    };
    switch (const MethodId id =
                choose_method(request, has_memory(problem) || names_an_order(plan.ranges))) {
    case MethodId::automatic:
        return by(without_memory(problem), Automatic{}, tolerance_of(request));
    case MethodId::classical_rk4:
        return by(without_memory(problem), Rk4{}, step_of(request));
    case MethodId::tsit5:
        return by(without_memory(problem), Tsitouras5{}, tolerance_of(request));
    case MethodId::fractional_abm:
        return by(problem, FractionalAbm<>{}, step_of(request));
    case MethodId::fractional_radau:
        return by(problem, DefaultMethod<CaputoProblem<M>>{}, tolerance_of(request));
    default:
        raise(
            ErrorCode::invalid_input,
            "sweep takes the methods auto, rk4, tsit5, fractional-abm and fractional-radau, not {}",
            name_of(id));
    }
}

} // namespace odelith::detail

#pragma once

#include <odelith/cli/requests.hpp>
#include <odelith/cli/row_times.hpp>
#include <odelith/ensemble/designs.hpp>
#include <odelith/ensemble/summarise.hpp>
#include <odelith/erased/model.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith::detail {

template <class P>
Design<P> design_of(const P& problem, const SweepRequest& plan) {
    if (!plan.draws.empty()) {
        const std::size_t count = std::min(plan.members, plan.draws.size());
        return {problem, plan.drawn, count,
                [&draws = plan.draws, count](std::size_t member, std::size_t k) {
                    return draws[member * draws.size() / count][k];
                }};
    }
    if (plan.ranges.empty()) { // the problem alone, for its replicates
        return {problem, {}, 1, {}};
    }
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

template <class State>
SweepReport report_of(const Summary<State>& summary, const std::string& observed,
                      const std::vector<std::string>& compartments) {
    SweepReport sweep{sweep_bands(summary, observed),
                      {{"peak", summary.peak()}, {"peak time", summary.peak_time()}}};
    for (std::size_t i = 0; const std::string& name : compartments) {
        sweep.outcomes.emplace_back("final " + name, summary.final_sizes()[i++]);
    }
    sweep.unresolved_peaks = summary.unresolved_peaks();
    sweep.warnings = summary.warnings();
    return sweep;
}

template <class P, class Method, class Stepping>
SweepReport sweep_and_report(const P& problem, const RunRequest& request, const SweepRequest& plan,
                             const Method& method, const Stepping& stepping) {
    const auto times = row_times(problem.span, request.every.value_or(0));
    const auto summary = odelith::summarise(design_of(problem, plan), plan.observed, times, method,
                                            stepping, plan.threads, plan.progress);
    return report_of(summary, plan.observed, field_names(problem.initial));
}

} // namespace odelith::detail

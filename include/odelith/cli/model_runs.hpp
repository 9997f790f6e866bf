#pragma once

#include <odelith/cli/erased.hpp>
#include <odelith/cli/methods.hpp>
#include <odelith/ensemble/designs.hpp>
#include <odelith/ensemble/summarise.hpp>
#include <odelith/fit/observed.hpp>
#include <odelith/methods/fractional/product_rules.hpp>
#include <odelith/methods/multistep/bdf.hpp>
#include <odelith/methods/multistep/predictor_corrector.hpp>
#include <odelith/methods/runge_kutta/classical.hpp>
#include <odelith/methods/runge_kutta/dormand_prince5.hpp>
#include <odelith/methods/runge_kutta/dormand_prince853.hpp>
#include <odelith/methods/stiff/backward_euler.hpp>
#include <odelith/methods/stiff/rodas5.hpp>
#include <odelith/methods/taylor/taylor.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

// Each model's side of solve, sweep and fit. A problem is held with its orders, which are all 1 if
// it has no memory.
namespace odelith::detail {

template <class M>
CaputoProblem<M> changed(CaputoProblem<M> problem, const RunRequest& request) {
    std::vector<std::string> names;
    std::vector<double> values;
    for (const auto& [name, value] : request.changes) {
        names.push_back(name);
        values.push_back(value);
    }
    if (request.order) {
        names.emplace_back("order");
        values.push_back(*request.order);
    }
    const auto settings = find_settings(every_setting<CaputoProblem<M>>(), names);
    for (std::size_t k = 0; k < settings.size(); ++k) {
        settings[k].set(problem, values[k]);
    }
    problem.span.end = request.until.value_or(problem.span.end);
    check_span(problem.span).raise_if_any();
    return problem;
}

template <class M>
bool has_memory(const CaputoProblem<M>& problem) {
    return flatten(problem.orders) != Flat<StateOf<M>>::filled(1);
}

template <class M>
Problem<M> without_memory(const CaputoProblem<M>& problem) {
    return {problem.initial, problem.parameters, problem.span, problem.model};
}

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
                }};
}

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

template <class M, class T = double>
concept NamesInfections = requires(const M& model, const T& t, const StateOf<M, T>& x,
                                   const ParametersOf<M, T>& p) { model.new_infections(t, x, p); };

/// An `Observable` as a function, in any scalar that the model takes.
template <class M>
struct Measured {
    const M* model;
    Measure measure;
    std::size_t place;
    double scale;

    template <class T>
        requires(std::same_as<T, double> || NamesInfections<M, T> == NamesInfections<M>)
    T operator()([[maybe_unused]] const T& t, const StateOf<M, T>& x,
                 [[maybe_unused]] const ParametersOf<M, T>& p) const {
        if constexpr (NamesInfections<M>) {
            if (measure == Measure::incidence) {
                return scale * field_at(model->new_infections(t, x, p), place);
            }
        }
        return scale * field_at(x, place);
    }
};

/// In an SEIR model, new infections go to the exposed, and the infectious would show none.
template <class M>
void check_incidence([[maybe_unused]] const CaputoProblem<M>& problem,
                     [[maybe_unused]] const std::string& compartment) {
    if constexpr (NamesInfections<M>) {
        const auto x = Flat<StateOf<M>>::generate(
            [](std::size_t i) { return 0.1 + (0.1 / static_cast<double>(i + 1)); });
        const auto p = Flat<ParametersOf<M>>::filled(0.3);
        const auto cases = flatten(problem.model.new_infections(
            problem.span.start, unflatten<StateOf<M>>(x), unflatten<ParametersOf<M>>(p)));
        std::vector<std::string> receivers;
        for (std::size_t i = 0; i < cases.size(); ++i) {
            receivers.insert(receivers.end(), cases[i] != 0 ? 1 : 0, field_name<StateOf<M>>(i));
        }
        if (!receivers.empty() && cases[field_index<StateOf<M>>(compartment)] == 0) {
            raise(ErrorCode::invalid_input, "no new infections go to {}; they go to {}",
                  compartment, joined(receivers));
        }
    } else {
        raise(ErrorCode::unsupported, "--incidence needs a model with new_infections; for a "
                                      "compartment that adds up cases, take --increase");
    }
}

/// It refers to `model`, which must be equal to the problem's.
template <class M>
Forecaster forecaster_erased(const CaputoProblem<M>& problem, const M& model,
                             const RunRequest& request, const Observable& observed,
                             bool frees_order) {
    if (observed.measure == Measure::incidence) {
        check_incidence(problem, observed.compartment);
    }
    const Measured<M> measured{&model, observed.measure,
                               field_index<StateOf<M>>(observed.compartment), observed.scale};
    const OneQuantity<Measured<M>, Measured<M>> quantity{measured, measured, observed.measure};
    if (has_memory(problem) || frees_order) {
        return forecaster_of(problem, quantity, DefaultMethod<CaputoProblem<M>>{},
                             tolerance_of(request, fitting_tolerance(problem)));
    }
    return forecaster_of(without_memory(problem), quantity, Automatic{},
                         tolerance_of(request, fitting_tolerance(without_memory(problem))));
}

} // namespace odelith::detail

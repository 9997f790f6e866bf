#pragma once

#include <odelith/cli/kernel_choice.hpp>
#include <odelith/cli/scenario_problem.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace odelith::detail {

/// A method that the command line offers.
struct OfferedMethod {
    std::string name;
    bool takes_step = false;
    bool takes_tolerance = false;
    bool has_memory = false;
    bool by_chance = false;
    RunReport (*solve)(const ScenarioProblem&, const ErasedProblem&, const RunRequest&) = nullptr;
    /// Null if sweeps do not offer it.
    SweepReport (*sweep)(const ScenarioProblem&, const ErasedProblem&, const RunRequest&,
                         const SweepRequest&) = nullptr;
};

/// Those that read a model's flows.
template <class = void>
std::vector<OfferedMethod> flow_methods();

template <class = void>
const std::vector<OfferedMethod>& offered_methods();

inline std::vector<std::string> method_names() {
    std::vector<std::string> names;
    for (const OfferedMethod& method : offered_methods()) {
        names.push_back(method.name);
    }
    return names;
}

/// Points from the name of a method in another solver to the nearest method here.
inline void refuse_foreign_name(const std::string& name) {
    static const std::map<std::string, std::string> nearest{
        {"rk45", "dopri5"},       {"ode45", "dopri5"}, {"dp5", "dopri5"},
        {"rk23", "tsit5"},        {"ode23", "tsit5"},  {"ode78", "dop853"},
        {"ode89", "dop853"},      {"ode113", "adams"}, {"ode23s", "rodas5"},
        {"rosenbrock", "rodas5"}, {"ode15s", "bdf"},   {"cvode", "bdf"},
        {"vode", "bdf"},          {"lsoda", "auto"},   {"fde12", "fractional-abm"},
        {"ssa", "gillespie"}};
    if (const auto found = nearest.find(name); found != nearest.end()) {
        raise(ErrorCode::unknown_name,
              "no method is named \"{}\"; did you mean {}? The names are: {}", name, found->second,
              joined(method_names()));
    }
}

inline const OfferedMethod& method_named(const std::string& name) {
    refuse_foreign_name(lower_case(name));
    return offered_methods()[name_index(method_names(), lower_case(name), "method")];
}

/// The names of the methods that have a property.
template <class Has>
std::string methods_that(const Has& has) {
    std::vector<std::string> names;
    for (const OfferedMethod& each : offered_methods()) {
        names.insert(names.end(), std::invoke(has, each) ? 1 : 0, each.name);
    }
    return joined(names);
}

inline bool names_chance(const RunRequest& request) {
    return !request.method.empty() && method_named(request.method).by_chance;
}

inline void check_stepping(const OfferedMethod& method, const RunRequest& request) {
    const bool tolerance = request.relative || request.absolute;
    const char* const mistake =
        method.takes_step && method.takes_tolerance
            ? (request.step && tolerance ? "takes either --step or a tolerance" : nullptr)
        : method.takes_step
            ? (!request.step || tolerance ? "needs --step, and takes no tolerance" : nullptr)
        : method.takes_tolerance
            ? (request.step ? "chooses its own steps; give --rtol and --atol, not --step" : nullptr)
            : (request.step || tolerance ? "takes none of --step, --rtol and --atol" : nullptr);
    if (mistake != nullptr) {
        raise(ErrorCode::invalid_input, "the method {} {}", method.name, mistake);
    }
}

inline bool solves_as_caputo(const RunRequest& request, bool has_order) {
    return request.kernel.is_caputo() ? has_order
                                      : request.kernel.kind == KernelKind::atangana_baleanu;
}

/// 1 for each running total, and otherwise 0.
inline ErasedState total_flags(const ScenarioProblem& scenario) {
    ErasedState flags = scenario.base.initial;
    set_each(flags, [&](std::size_t i) {
        return i + scenario.total_count() < flags.flat.size() ? 0.0 : 1.0;
    });
    return flags;
}

/// The method that a request names or implies, if its step or tolerance and the order suit it.
inline const OfferedMethod& choose_method(const RunRequest& request, bool has_order) {
    const bool has_memory = solves_as_caputo(request, has_order);
    const char* const implied = has_memory ? (request.step ? "fractional-abm" : "fractional-radau")
                                           : (request.step ? "rk4" : "auto");
    const bool named = !request.method.empty() && lower_case(request.method) != "auto";
    const std::string name = named ? request.method : implied;
    const OfferedMethod& method = method_named(name);
    if ((has_memory || !request.kernel.is_caputo()) && method.by_chance) {
        raise(ErrorCode::invalid_input,
              "a stochastic run has no memory, so the method {} takes no order other than 1",
              method.name);
    }
    if (has_memory && !method.has_memory) {
        raise(ErrorCode::invalid_input,
              "the method {} would ignore the order; take fractional-radau or fractional-abm, or "
              "give --order 1",
              method.name);
    }
    if (request.kernel.kind == KernelKind::caputo_fabrizio && method.has_memory) {
        raise(ErrorCode::invalid_input,
              "the kernel caputo-fabrizio gives an ordinary equation, so take auto or rk4, not {}",
              method.name);
    }
    check_stepping(method, request);
    return method;
}

inline RunReport solve_scenario(const ScenarioProblem& scenario, const RunRequest& request) {
    const ErasedProblem problem = changed(scenario, request);
    if (has_memory(problem)) {
        problem.model.check_no_mass("a run with an order other than 1").raise_if_any();
    }
    check_kernel(scenario, request, has_memory(problem));
    const OfferedMethod& method = choose_method(request, has_memory(problem));
    if (scenario.delays) {
        return scenario.delays->solve(problem, request, method.name);
    }
    if (!request.kernel.is_caputo()) {
        return solve_with_kernel({problem, total_flags(scenario), request.kernel}, request,
                                 method.name);
    }
    return problem.model.has_mass() ? scenario.solve_with_mass(problem, request, method.name)
                                    : method.solve(scenario, problem, request);
}

inline SweepReport sweep_scenario(const ScenarioProblem& scenario, const RunRequest& request,
                                  const SweepRequest& plan) {
    const ErasedProblem problem = changed(scenario, request);
    problem.model.check_no_mass("a sweep or --replicates").raise_if_any();
    const bool has_order = has_memory(problem) || names_an_order(plan.names());
    check_kernel(scenario, request, has_order);
    const OfferedMethod& method = choose_method(request, has_order);
    if (scenario.delays) {
        return scenario.delays->sweep(problem, request, plan, method.name);
    }
    if (!request.kernel.is_caputo()) {
        return sweep_with_kernel({problem, total_flags(scenario), request.kernel}, request, plan,
                                 method.name);
    }
    if (method.sweep == nullptr) {
        raise(ErrorCode::invalid_input, "sweep cannot take the method {}; it takes {}", method.name,
              methods_that([](const OfferedMethod& each) { return each.sweep != nullptr; }));
    }
    return method.sweep(scenario, problem, request, plan);
}

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/cli/flow_methods_impl.hpp>
#include <odelith/cli/methods_impl.hpp>
#endif

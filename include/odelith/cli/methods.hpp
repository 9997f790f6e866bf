#pragma once

#include <odelith/cli/scenario_problem.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>

#include <string>
#include <vector>

namespace odelith::detail {

/// A method that the command line offers.
struct OfferedMethod {
    std::string name;
    bool takes_step = false;
    bool has_memory = false;
    RunReport (*solve)(const ScenarioProblem&, const ErasedProblem&, const RunRequest&) = nullptr;
    /// Null if sweeps do not offer it.
    SweepReport (*sweep)(const ErasedProblem&, const RunRequest&, const SweepRequest&) = nullptr;
};

template <class = void>
const std::vector<OfferedMethod>& offered_methods();

inline std::vector<std::string> method_names() {
    std::vector<std::string> names;
    for (const OfferedMethod& method : offered_methods()) {
        names.push_back(method.name);
    }
    return names;
}

inline const OfferedMethod& method_named(const std::string& name) {
    return offered_methods()[name_index(method_names(), lower_case(name), "method")];
}

/// The method that a request names or implies, if its step or tolerance and the order suit it.
inline const OfferedMethod& choose_method(const RunRequest& request, bool has_memory) {
    const char* const implied = has_memory ? (request.step ? "fractional-abm" : "fractional-radau")
                                           : (request.step ? "rk4" : "auto");
    const bool named = !request.method.empty() && lower_case(request.method) != "auto";
    const std::string name = named ? request.method : implied;
    const OfferedMethod& method = method_named(name);
    if (has_memory && !method.has_memory) {
        raise(ErrorCode::invalid_input,
              "the method {} would ignore the order; take fractional-radau or fractional-abm, or "
              "give --order 1",
              method.name);
    }
    if (method.takes_step && (!request.step || request.relative || request.absolute)) {
        raise(ErrorCode::invalid_input, "the method {} needs --step, and takes no tolerance",
              method.name);
    }
    if (!method.takes_step && request.step) {
        raise(ErrorCode::invalid_input,
              "the method {} chooses its own steps; give --rtol and --atol, not --step",
              method.name);
    }
    return method;
}

inline RunReport solve_scenario(const ScenarioProblem& scenario, const RunRequest& request) {
    const ErasedProblem problem = changed(scenario, request);
    return choose_method(request, has_memory(problem)).solve(scenario, problem, request);
}

inline SweepReport sweep_scenario(const ScenarioProblem& scenario, const RunRequest& request,
                                  const SweepRequest& plan) {
    const ErasedProblem problem = changed(scenario, request);
    const OfferedMethod& method =
        choose_method(request, has_memory(problem) || names_an_order(plan.names()));
    if (method.sweep == nullptr) {
        std::vector<std::string> names;
        for (const OfferedMethod& each : offered_methods()) {
            names.insert(names.end(), each.sweep != nullptr ? 1 : 0, each.name);
        }
        raise(ErrorCode::invalid_input, "sweep cannot take the method {}; it takes {}", method.name,
              joined(names));
    }
    return method.sweep(problem, request, plan);
}

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/cli/methods_impl.hpp>
#endif

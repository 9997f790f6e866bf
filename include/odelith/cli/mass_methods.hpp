#pragma once

#include <odelith/cli/requests.hpp>
#include <odelith/cli/scenario_solve.hpp>
#include <odelith/erased/mass_model.hpp>
#include <odelith/methods/multistep/variable_bdf.hpp>
#include <odelith/methods/stiff/rodas5.hpp>

#include <string>

namespace odelith::detail {

/// Solves a scenario that has a mass matrix, by the method of that name. `Model` is
/// `ErasedMassModel`, and a parameter so that only a program with such a scenario compiles this.
template <class Model>
RunReport solve_with_mass(const ErasedProblem& erased, const RunRequest& request,
                          const std::string& method) {
    const Problem<Model> problem{erased.initial, erased.parameters, erased.span, {erased.model}};
    const auto by = [&](const auto& chosen) {
        return solve_and_report(problem, request, chosen, request.tolerance());
    };
    if (method == "auto") {
        return by(Automatic{});
    }
    if (method == "radau") {
        return by(RadauIIAWith<FiniteDifferenceJacobian>{});
    }
    if (method == "rodas5") {
        return by(Rodas5With<FiniteDifferenceJacobian>{});
    }
    if (method == "bdf") {
        return by(VariableBdfWith<FiniteDifferenceJacobian>{});
    }
    raise(ErrorCode::unsupported,
          "the method {} cannot solve algebraic equations or take a mass matrix; take auto, radau, "
          "rodas5 or bdf, without --step",
          method);
}

} // namespace odelith::detail

#pragma once

#include <odelith/cli/methods.hpp>
#include <odelith/cli/scenario_solve.hpp>
#include <odelith/cli/scenario_sweep.hpp>
#include <odelith/methods/fractional/product_rules.hpp>
#include <odelith/methods/multistep/linear_multistep.hpp>
#include <odelith/methods/multistep/predictor_corrector.hpp>
#include <odelith/methods/multistep/variable_adams.hpp>
#include <odelith/methods/multistep/variable_bdf.hpp>
#include <odelith/methods/runge_kutta/classical.hpp>
#include <odelith/methods/runge_kutta/dormand_prince5.hpp>
#include <odelith/methods/runge_kutta/dormand_prince853.hpp>
#include <odelith/methods/stiff/rodas5.hpp>

#include <type_traits>
#include <vector>

namespace odelith::detail {

/// How the command line runs a method, which follows from its traits.
template <class Method>
struct Offer {
    static constexpr bool has_memory = EquationOfMethod<Method>::Type::has_memory;

    static OfferedMethod named(const char* name) {
        return {.name = name,
                .takes_step = !Adaptive<Method>,
                .takes_tolerance = Adaptive<Method>,
                .has_memory = has_memory,
                .solve = &solve};
    }

    /// Each method that sweeps offer adds some seconds to the build.
    static OfferedMethod with_sweeps(const char* name) {
        OfferedMethod method = named(name);
        method.sweep = &sweep;
        return method;
    }

  private:
    using Kind = std::conditional_t<has_memory, ErasedProblem, Problem<ErasedModel>>;

    static auto stepping(const RunRequest& request) {
        if constexpr (Adaptive<Method>) {
            return request.tolerance();
        } else {
            return Step(request.step.value_or(0));
        }
    }

    static RunReport solve(const ScenarioProblem& /*scenario*/, const ErasedProblem& problem,
                           const RunRequest& request) {
        return solve_and_report(of_same_kind<Kind>(problem), request, Method{}, stepping(request));
    }

    static SweepReport sweep(const ScenarioProblem& /*scenario*/, const ErasedProblem& problem,
                             const RunRequest& request, const SweepRequest& plan) {
        return sweep_and_report(of_same_kind<Kind>(problem), request, plan, Method{},
                                stepping(request));
    }
};

inline RunReport solve_by_taylor(const ScenarioProblem& scenario, const ErasedProblem& problem,
                                 const RunRequest& request) {
    if (scenario.total_count() > 0) {
        raise(ErrorCode::unsupported, "the method taylor cannot add a --total; take dop853");
    }
    if (!scenario.solve_by_taylor) {
        raise(ErrorCode::unsupported,
              "the method taylor needs a smooth, constexpr rhs and static sizes; take dop853");
    }
    return scenario.solve_by_taylor(problem, request);
}

template <class Void>
const std::vector<OfferedMethod>& offered_methods() {
    static const std::vector<OfferedMethod> methods = [] {
        std::vector<OfferedMethod> all{
            Offer<Automatic>::with_sweeps("auto"),
            Offer<Euler>::named("euler"),
            Offer<Rk4>::with_sweeps("rk4"),
            Offer<AdamsBashforth<4>>::named("ab4"),
            Offer<AdamsBashforthMoulton<4>>::named("abm4"),
            Offer<DormandPrince5>::named("dopri5"),
            Offer<Tsitouras5>::with_sweeps("tsit5"),
            Offer<DormandPrince853>::named("dop853"),
            Offer<VariableAdams>::named("adams"),
            {.name = "taylor", .takes_tolerance = true, .solve = &solve_by_taylor},
            Offer<Rodas5>::named("rodas5"),
            Offer<RadauIIAWith<FiniteDifferenceJacobian>>::named("radau"),
            Offer<VariableBdf>::named("bdf"),
            Offer<FractionalAbm<>>::with_sweeps("fractional-abm"),
            Offer<DefaultMethod<ErasedProblem>>::with_sweeps("fractional-radau")};
        const std::vector<OfferedMethod> of_flows = flow_methods<Void>();
        all.insert(all.end(), of_flows.begin(), of_flows.end());
        return all;
    }();
    return methods;
}

} // namespace odelith::detail

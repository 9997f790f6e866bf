#pragma once

#include <odelith/analysis/reproduction.hpp>
#include <odelith/cli/delay_scenario.hpp>
#include <odelith/cli/mass_methods.hpp>
#include <odelith/cli/scenario.hpp>
#include <odelith/cli/scenario_fit.hpp>
#include <odelith/cli/scenario_solve.hpp>
#include <odelith/erased/erasure.hpp>
#include <odelith/methods/taylor/taylor.hpp>
#include <odelith/network/gather_flows.hpp>
#include <odelith/scalars/lanes.hpp>

#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

namespace odelith {
namespace detail {

/// What a scenario's erased problem refers to.
template <class M>
struct ScenarioSource {
    CaputoProblem<M> problem;
    Erasure erasure{problem, AlsoOn<ErasedDual, Lanes<double, run_time_registers>>{}};
    Infections<M> infections{problem.model, problem.initial};
    std::optional<Erasure> erased_infections;

    explicit ScenarioSource(const CaputoProblem<M>& given) : problem(given) {
        if constexpr (HasInfections<M>) {
            erased_infections.emplace(infections, problem.initial, problem.parameters,
                                      AlsoOn<ErasedDual>{});
        }
    }

    /// The problem in its own type again, with the command line's changes.
    [[nodiscard]] CaputoProblem<M> like(const ErasedProblem& erased) const {
        CaputoProblem<M> own = problem;
        own.initial = restored(erased.initial, own.initial);
        own.parameters = restored(erased.parameters, own.parameters);
        own.orders = restored(erased.orders, own.orders);
        if (erased.initial_derivative) {
            own.initial_derivative = restored(*erased.initial_derivative, own.initial);
        }
        own.span = erased.span;
        return own;
    }
};

template <class M>
ScenarioFlows scenario_flows(const ScenarioSource<M>* source) {
    ScenarioFlows made{FlowTable::of<M>(source->erasure.model())};
    made.time_use = [](const ModelTable& real, const Enclosure& times, const double* x,
                       const double* p) {
        return with_own_structs<M>(real, x, p, [&](const auto& state, const auto& parameters) {
            return time_use_of(*static_cast<const M*>(real.model), times, state, parameters);
        });
    };
    made.network = [source](const ErasedProblem& erased) {
        return odelith::flow_network(without_memory(source->like(erased)));
    };
    made.equations = [source](const ErasedProblem& erased) {
        CaputoProblem<M> own = source->like(erased);
        own.span.end =
            own.span.start; // of no account here, and with orders it may not run backward
        return odelith::equations(own);
    };
    made.check_agreement = [source](const ErasedProblem& erased) {
        return check_flows_agree(source->like(erased));
    };
    return made;
}

template <class M>
ScenarioProblem scenario_problem(const CaputoProblem<M>& problem) {
    const auto owner = std::make_shared<const ScenarioSource<M>>(problem);
    const ScenarioSource<M>* const source = owner.get();
    ScenarioProblem made{owner, source->erasure.problem(problem)};
    made.observation_model = [source](const ErasedProblem& erased, const RunRequest& request,
                                      const ObservationRequest& observed) {
        return observation_model_for(source->like(erased), source->infections, request, observed);
    };
    if (source->erased_infections) {
        made.infections = source->erased_infections->model();
    }
    if constexpr (requires { M::infected[0]; }) {
        made.infected = infected_names<M>();
        made.inherits_infections = KeepsReadyMadeInfections<M>;
    }
    if constexpr (HasFlows<M>) {
        made.flows = scenario_flows(source);
        made.infects_by_flows = InfectsByFlows<M>;
    }
    if constexpr (HasMassMatrix<M>) {
        made.solve_with_mass =
            &solve_with_mass<std::conditional_t<HasMassMatrix<M>, ErasedMassModel, M>>;
    } else if constexpr (Recordable<M>) {
        made.solve_by_taylor = [source](const ErasedProblem& erased, const RunRequest& request) {
            return solve_and_report(without_memory(source->like(erased)), request, Taylor<16>{},
                                    request.tolerance());
        };
    }
    return made;
}

} // namespace detail

namespace cli {

template <class M>
Scenario scenario(std::string name, const CaputoProblem<M>& problem, std::string description = "") {
    return {std::move(name), std::move(description), {}, detail::scenario_problem(problem)};
}

template <class M>
Scenario scenario(std::string name, const Problem<M>& problem, std::string description = "") {
    return scenario(std::move(name), caputo(problem, 1.0), std::move(description));
}

} // namespace cli
} // namespace odelith

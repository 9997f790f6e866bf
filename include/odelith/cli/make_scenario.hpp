#pragma once

#include <odelith/analysis/reproduction.hpp>
#include <odelith/cli/scenario.hpp>
#include <odelith/cli/scenario_fit.hpp>
#include <odelith/cli/scenario_solve.hpp>
#include <odelith/erased/erasure.hpp>
#include <odelith/methods/taylor/taylor.hpp>
#include <odelith/scalars/lanes.hpp>

#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace odelith {
namespace detail {

/// What a scenario's erased problem refers to.
template <class M>
struct ScenarioSource {
    CaputoProblem<M> problem;
    Erasure erasure{problem, AlsoOn<ErasedDual, Lanes<double, run_time_registers>>{}};
    Infections<M> infections{&problem.model};
    std::optional<Erasure> erased_infections;

    explicit ScenarioSource(const CaputoProblem<M>& given) : problem(given) {
        if constexpr (NamesInfections<M>) {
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
        own.span = erased.span;
        return own;
    }
};

template <class M>
ScenarioProblem scenario_problem(const CaputoProblem<M>& problem) {
    check_sizes(problem.orders, problem.initial, "the orders").raise_if_any();
    if (problem.initial_derivative) {
        check_sizes(*problem.initial_derivative, problem.initial, "the initial derivative")
            .raise_if_any();
    }
    const auto owner = std::make_shared<const ScenarioSource<M>>(problem);
    const ScenarioSource<M>* const source = owner.get();
    ScenarioProblem made{owner, source->erasure.problem(problem)};
    made.observation_model = [source](const ErasedProblem& erased, const RunRequest& request,
                                      const ObservationRequest& observed) {
        return observation_model_for(source->like(erased), source->problem.model, request,
                                     observed);
    };
    if (source->erased_infections) {
        made.infections = source->erased_infections->model();
    }
    if constexpr (requires { M::infected[0]; }) {
        made.infected = infected_names<M>();
    }
    if constexpr (Recordable<M>) {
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

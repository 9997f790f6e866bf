#pragma once

#include <odelith/analysis/reproduction.hpp>
#include <odelith/cli/kernel_choice.hpp>
#include <odelith/cli/requests.hpp>
#include <odelith/fit/observed.hpp>

#include <concepts>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The new infections in one compartment, in any scalar that the model has them in.
template <class M>
struct InfectionsIn {
    const Infections<M>* infections;
    std::size_t place;

    template <class T>
        requires HasInfections<M, T>
    T operator()(const T& t, const StateOf<M, T>& x, const ParametersOf<M, T>& p) const {
        return field_at(infections->rhs(t, x, p), place);
    }
};

template <class M, class P>
[[gnu::cold]] Observer<M> observer_for(const P& problem,
                                       [[maybe_unused]] const Infections<M>* infections,
                                       const ObservationRequest& request) {
    std::vector<Quantity<M>> quantities;
    for (const auto& [measure, name, is_flow] : request.observed) {
        if constexpr (HasFlows<M> || FlowsTakePast<M, double>) {
            if (is_flow) {
                quantities.emplace_back(
                    measure, FlowRate<M>{std::make_shared<const M>(problem.model), name});
                continue;
            }
        }
        const std::size_t place = field_index(problem.initial, name);
        quantities.emplace_back(place).measure = measure;
        if constexpr (HasInfections<M>) {
            if (measure == Measure::incidence) {
                quantities.back() = {measure, InfectionsIn<M>{infections, place}};
            }
        }
    }
    const auto balance = [balances = request.balances](auto& x) {
        for (const Balance& each : balances) {
            auto rest = static_cast<ScalarOf<std::remove_reference_t<decltype(x)>>>(each.total);
            for (const std::size_t other : each.others) {
                rest -= field_at(x, other);
            }
            set_field(x, each.remainder, rest);
        }
    };
    return {std::move(quantities), StartRule<M>(balance)};
}

inline SolveInstead solver_for(const KernelChoice& kernel) {
    if (kernel.is_caputo()) {
        return {};
    }
    return [kernel](const ErasedProblem& problem, const ErasedState& totals,
                    const Tolerance& tolerance, const std::vector<double>& times) {
        return solve_with_kernel_at({problem, totals, kernel}, tolerance, times);
    };
}

/// It refers to `infections`, which must be those of a model equal to the problem's.
template <class M>
[[gnu::cold]] ObservationModel
observation_model_for(const CaputoProblem<M>& problem, const Infections<M>& infections,
                      const RunRequest& request, const ObservationRequest& observed) {
    const auto make = [&]<class P>(const P& own) {
        return complete_observation_model(own, observer_for<M>(problem, &infections, observed),
                                          RunEnd::last_time, !request.relative,
                                          solver_for(request.kernel), DefaultMethod<P>{},
                                          request.tolerance(fitting_tolerance(own)));
    };
    if constexpr (HasMassMatrix<M>) {
        if (observed.with_memory) {
            raise(ErrorCode::unsupported, "a run with an order other than 1 cannot take a model "
                                          "with algebraic equations or a mass matrix");
        }
        return make(without_memory(problem));
    } else {
        return observed.with_memory ? make(problem) : make(without_memory(problem));
    }
}

} // namespace odelith::detail

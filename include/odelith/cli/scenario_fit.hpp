#pragma once

#include <odelith/analysis/reproduction.hpp>
#include <odelith/cli/requests.hpp>
#include <odelith/fit/observed.hpp>

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The new infections in one compartment, in any scalar that the model has them in.
template <class M>
struct InfectionsIn {
    const M* model;
    std::size_t place;

    template <class T>
        requires NamesInfections<M, T>
    T operator()(const T& t, const StateOf<M, T>& x, const ParametersOf<M, T>& p) const {
        return field_at(model->new_infections(t, x, p), place);
    }
};

template <class M>
Observer<M> observer_for(const M& model, const StateOf<M>& like,
                         const ObservationRequest& request) {
    std::vector<Quantity<M>> quantities;
    for (const auto& [measure, compartment] : request.observed) {
        const std::size_t place = field_index(like, compartment);
        quantities.emplace_back(place).measure = measure;
        if constexpr (NamesInfections<M>) {
            if (measure == Measure::incidence) {
                quantities.back() = {measure, InfectionsIn<M>{&model, place}};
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

/// It refers to `model`, which must be equal to the problem's.
template <class M>
ObservationModel observation_model_for(const CaputoProblem<M>& problem, const M& model,
                                       const RunRequest& request,
                                       const ObservationRequest& observed) {
    const auto make = [&]<class P>(const P& own) {
        return complete_observation_model(own, observer_for(model, problem.initial, observed),
                                          RunEnd::last_time, !request.relative, DefaultMethod<P>{},
                                          request.tolerance(fitting_tolerance(own)));
    };
    return observed.with_memory ? make(problem) : make(without_memory(problem));
}

} // namespace odelith::detail

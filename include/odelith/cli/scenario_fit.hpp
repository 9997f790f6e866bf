#pragma once

#include <odelith/analysis/reproduction.hpp>
#include <odelith/cli/requests.hpp>
#include <odelith/fit/observed.hpp>

#include <concepts>
#include <cstddef>

namespace odelith::detail {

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

/// It refers to `model`, which must be equal to the problem's.
template <class M>
ObservationModel observation_model_for(const CaputoProblem<M>& problem, const M& model,
                                       const RunRequest& request, const Observable& observed,
                                       bool with_memory) {
    const Measured<M> measured{&model, observed.measure,
                               field_index(problem.initial, observed.compartment), observed.scale};
    const OneQuantity<Measured<M>, Measured<M>> quantity{measured, measured, observed.measure};
    if (with_memory) {
        return observation_model_of(problem, quantity, ErasedDefault{},
                                    request.tolerance(fitting_tolerance(problem)));
    }
    return observation_model_of(without_memory(problem), quantity, ErasedDefault{},
                                request.tolerance(fitting_tolerance(without_memory(problem))));
}

} // namespace odelith::detail

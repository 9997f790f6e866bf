#pragma once

#include <odelith/cli/methods.hpp>
#include <odelith/cli/model_problem.hpp>
#include <odelith/fit/observed.hpp>

#include <concepts>
#include <cstddef>
#include <string>
#include <vector>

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
ObservationModel observation_model_erased(const CaputoProblem<M>& problem, const M& model,
                                          const RunRequest& request, const Observable& observed,
                                          bool frees_order) {
    if (observed.measure == Measure::incidence) {
        check_incidence(problem, observed.compartment);
    }
    const Measured<M> measured{&model, observed.measure,
                               field_index<StateOf<M>>(observed.compartment), observed.scale};
    const OneQuantity<Measured<M>, Measured<M>> quantity{measured, measured, observed.measure};
    if (has_memory(problem) || frees_order) {
        return observation_model_of(problem, quantity, DefaultMethod<CaputoProblem<M>>{},
                                    tolerance_of(request, fitting_tolerance(problem)));
    }
    return observation_model_of(without_memory(problem), quantity, Automatic{},
                                tolerance_of(request, fitting_tolerance(without_memory(problem))));
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/flow.hpp>

// What `SeasonalSeirSei` and each district of `Districts` have in common.
namespace odelith::detail {

/// What enters a place for each unit of time, and the forces of infection there.
template <class T>
struct SeirSeiInputs {
    T human_births;
    T mosquito_births;
    T force_on_humans;
    T force_on_mosquitoes;
};

/// `at` picks the place's own compartment from a field of the state.
template <class State, class At, class Parameters, class T, class Flow>
constexpr void seir_sei_flows(const State& x, const At& at, const Parameters& p,
                              const SeirSeiInputs<T>& inputs, Flow& flow) {
    const T& sh = at(x.humans.susceptible);
    const T& eh = at(x.humans.exposed);
    const T& ih = at(x.humans.infectious);
    const T& rh = at(x.humans.recovered);
    flow("human_birth", outside, sh, inputs.human_births);
    flow("human_death", sh, outside, p.human_turnover * sh);
    flow("human_death", eh, outside, p.human_turnover * eh);
    flow("human_death", ih, outside, p.human_turnover * ih);
    flow("human_death", rh, outside, p.human_turnover * rh);
    flow("human_infection", sh, eh, inputs.force_on_humans * sh);
    flow("human_progression", eh, ih, p.human_progression * eh);
    flow("human_recovery", ih, rh, p.human_recovery * ih);

    const T& sm = at(x.mosquitoes.susceptible);
    const T& em = at(x.mosquitoes.exposed);
    const T& im = at(x.mosquitoes.infectious);
    flow("mosquito_birth", outside, sm, inputs.mosquito_births);
    flow("mosquito_death", sm, outside, p.mosquito_turnover * sm);
    flow("mosquito_death", em, outside, p.mosquito_turnover * em);
    flow("mosquito_death", im, outside, p.mosquito_turnover * im);
    flow("mosquito_infection", sm, em, inputs.force_on_mosquitoes * sm);
    flow("mosquito_progression", em, im, p.mosquito_progression * em);
}

/// The rates of the scenarios, for each day. docs/models/seasonal-seir-sei.md gives their sources.
template <Real T, class Parameters>
constexpr void set_dengue_rates(Parameters& p) {
    constexpr auto d = decimal<T>;
    p.biting_rate = d("0.76");
    p.human_transmission = d("0.35");
    p.mosquito_transmission = d("0.35");
    p.human_progression = 1 / d("5.9");
    p.mosquito_progression = d("0.1");
    p.human_recovery = d("0.2");
    p.human_turnover = T(1) / (70 * 365);
    p.mosquito_turnover = d("0.1");
}

} // namespace odelith::detail

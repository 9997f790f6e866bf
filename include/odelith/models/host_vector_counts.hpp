#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/models/inflow.hpp>

#include <array>

namespace odelith::models {

/// SIR people and SI mosquitoes in head counts. Divided by the two populations, it is `HostVector`.
struct HostVectorCounts {
    template <class T>
    struct Humans {
        BOOST_HANA_DEFINE_STRUCT(Humans, (T, susceptible), (T, infectious), (T, recovered));
    };

    template <class T>
    struct Mosquitoes {
        BOOST_HANA_DEFINE_STRUCT(Mosquitoes, (T, susceptible), (T, infectious));
    };

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Humans<T>, humans), (Mosquitoes<T>, mosquitoes));
    };

    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, human_population), // N_h
                                 (T, mosquito_population),          // N_v
                                 (T, biting_rate),                  // b
                                 (T, human_transmission),           // beta_h, for each bite
                                 (T, mosquito_transmission),        // beta_v, for each bite
                                 (T, human_recovery),               // gamma_h
                                 (T, human_turnover),               // mu_h
                                 (T, mosquito_turnover));           // mu_v
    };

    static constexpr std::array infected{"humans.infectious", "mosquitoes.infectious"};

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        const auto& [h, m] = x;
        // Births and deaths nearly cancel, so they come before the smaller flows.
        flow("human_birth", outside, h.susceptible, p.human_turnover * p.human_population);
        flow("human_death", h.susceptible, outside, p.human_turnover * h.susceptible);
        flow("human_death", h.infectious, outside, p.human_turnover * h.infectious);
        flow("human_death", h.recovered, outside, p.human_turnover * h.recovered);
        flow("mosquito_birth", outside, m.susceptible, p.mosquito_turnover * p.mosquito_population);
        flow("mosquito_death", m.susceptible, outside, p.mosquito_turnover * m.susceptible);
        flow("mosquito_death", m.infectious, outside, p.mosquito_turnover * m.infectious);

        const T bites = p.biting_rate / p.human_population;
        flow("human_infection", h.susceptible, h.infectious,
             p.human_transmission * bites * m.infectious * h.susceptible);
        flow("human_recovery", h.infectious, h.recovered, p.human_recovery * h.infectious);
        flow("mosquito_infection", m.susceptible, m.infectious,
             p.mosquito_transmission * bites * h.infectious * m.susceptible);
    }

    using ReadyMade = HostVectorCounts;

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return detail::slope_from_flows(HostVectorCounts{}, t, x, p);
    }

    template <class T>
    static constexpr State<T> new_infections(const T& t, const State<T>& x,
                                             const Parameters<T>& p) {
        return detail::inflow_of(HostVectorCounts{}, t, x, p, "human_infection",
                                 "mosquito_infection");
    }

    /// `HostVector::south_sulawesi` in people. The paper gives only products of the rates; this
    /// takes one bite a day and one mosquito for each person, and any other choice with the same
    /// products gives the same shares.
    template <Real T = double>
    static constexpr Problem<HostVectorCounts, T> south_sulawesi() {
        constexpr auto d = decimal<T>;
        const T population = 7675893;
        return {.initial = {.humans = {.susceptible = 7675406, .infectious = 487, .recovered = 0},
                            .mosquitoes = {.susceptible = population * 118 / 125,
                                           .infectious = population * 7 / 125}},
                .parameters = {.human_population = population,
                               .mosquito_population = population,
                               .biting_rate = 1,
                               .human_transmission = d("0.232198"),
                               .mosquito_transmission = d("0.375"),
                               .human_recovery = d("0.328833"),
                               .human_turnover = d("0.000046"),
                               .mosquito_turnover = d("0.0323")},
                .span = {0, 100}};
    }
};

} // namespace odelith::models

#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/models/inflow.hpp>

#include <array>

namespace odelith::models {

/// Vaccinated SEIRS people and SEI mosquitoes in head counts; each infects both the other and its
/// own kind. Its paper solves it with a Caputo derivative: see `caputo`.
struct TwoPathway {
    template <class T>
    struct Humans {
        BOOST_HANA_DEFINE_STRUCT(Humans, (T, susceptible), (T, vaccinated), (T, exposed),
                                 (T, infectious), (T, recovered));
    };

    template <class T>
    struct Mosquitoes {
        BOOST_HANA_DEFINE_STRUCT(Mosquitoes, (T, susceptible), (T, exposed), (T, infectious));
    };

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Humans<T>, humans), (Mosquitoes<T>, mosquitoes));
    };

    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, human_recruitment), // Lambda_h
                                 (T, mosquito_recruitment),          // Lambda_m
                                 (T, vaccination),                   // sigma
                                 (T, vaccine_waning),                // epsilon
                                 (T, human_progression),             // theta_h
                                 (T, mosquito_progression),          // theta_m
                                 (T, human_recovery),                // tau
                                 (T, immunity_loss),                 // phi
                                 (T, human_death),                   // mu_h
                                 (T, mosquito_death),                // mu_m
                                 (T, human_disease_death),           // delta_h
                                 (T, mosquito_disease_death),        // delta_m
                                 (T, biting_rate),                   // omega
                                 (T, human_to_human),                // rho_1
                                 (T, mosquito_to_human),             // rho_2
                                 (T, human_to_mosquito),             // eta_1
                                 (T, mosquito_to_mosquito));         // eta_2
    };

    static constexpr std::array infected{"humans.exposed", "humans.infectious",
                                         "mosquitoes.exposed", "mosquitoes.infectious"};

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        const auto& [h, m] = x;
        flow("human_birth", outside, h.susceptible, p.human_recruitment);
        flow("vaccination", h.susceptible, h.vaccinated, p.vaccination * h.susceptible);
        // As published, those whose vaccine wanes leave the population.
        flow("vaccine_waning", h.vaccinated, outside, p.vaccine_waning * h.vaccinated);
        flow("human_progression", h.exposed, h.infectious, p.human_progression * h.exposed);
        flow("human_recovery", h.infectious, h.recovered, p.human_recovery * h.infectious);
        flow("immunity_loss", h.recovered, h.susceptible, p.immunity_loss * h.recovered);
        flow("human_disease_death", h.infectious, outside, p.human_disease_death * h.infectious);
        flow("human_death", h.susceptible, outside, p.human_death * h.susceptible);
        flow("human_death", h.vaccinated, outside, p.human_death * h.vaccinated);
        flow("human_death", h.exposed, outside, p.human_death * h.exposed);
        flow("human_death", h.infectious, outside, p.human_death * h.infectious);
        flow("human_death", h.recovered, outside, p.human_death * h.recovered);

        flow("mosquito_birth", outside, m.susceptible, p.mosquito_recruitment);
        flow("mosquito_progression", m.exposed, m.infectious, p.mosquito_progression * m.exposed);
        flow("mosquito_disease_death", m.infectious, outside,
             p.mosquito_disease_death * m.infectious);
        flow("mosquito_death", m.susceptible, outside, p.mosquito_death * m.susceptible);
        flow("mosquito_death", m.exposed, outside, p.mosquito_death * m.exposed);
        flow("mosquito_death", m.infectious, outside, p.mosquito_death * m.infectious);

        // These take longest to compute, so the other sums need not wait for them.
        flow("human_infection", h.susceptible, h.exposed,
             h.susceptible * ((p.human_to_human * h.infectious) +
                              (p.mosquito_to_human * p.biting_rate * m.infectious)));
        flow("mosquito_infection", m.susceptible, m.exposed,
             m.susceptible * ((p.human_to_mosquito * p.biting_rate * h.infectious) +
                              (p.mosquito_to_mosquito * m.infectious)));
    }

    using ReadyMade = TwoPathway;

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return detail::slope_from_flows(TwoPathway{}, t, x, p);
    }

    template <class T>
    static constexpr State<T> new_infections(const T& t, const State<T>& x,
                                             const Parameters<T>& p) {
        return detail::inflow_of(TwoPathway{}, t, x, p, "human_infection", "mosquito_infection");
    }

    /// Very stiff: head counts enter the mass-action terms undivided, so mosquitoes are infected
    /// at a rate above 30,000 a day.
    template <Real T = double>
    static constexpr Problem<TwoPathway, T> published() {
        constexpr auto d = decimal<T>;
        return {.initial = {.humans = {406250, 20000, 369150, 156170, 20000},
                            .mosquitoes = {40200, 32000, 21200}},
                .parameters = {.human_recruitment = d("0.0000406"),
                               .mosquito_recruitment = d("0.0005789"),
                               .vaccination = d("0.8"),
                               .vaccine_waning = d("0.25"),
                               .human_progression = d("0.1667"),
                               .mosquito_progression = d("0.1428"),
                               .human_recovery = d("0.14286"),
                               .immunity_loss = d("0.011"),
                               .human_death = d("0.0000457"),
                               .mosquito_death = d("0.03"),
                               .human_disease_death = d("0.33"),
                               .mosquito_disease_death = d("0.05"),
                               .biting_rate = d("0.5"),
                               .human_to_human = d("0.001"),
                               .mosquito_to_human = d("0.375"),
                               .human_to_mosquito = d("0.375"),
                               .mosquito_to_mosquito = d("0.02")},
                .span = {0, 100}};
    }

    /// The same rates with the start in millions, which is not stiff.
    template <Real T = double>
    static constexpr Problem<TwoPathway, T> scaled() {
        Problem<TwoPathway, T> problem = published<T>();
        problem.initial = unflatten<State<T>>(flatten(problem.initial) / T(1'000'000));
        return problem;
    }
};

} // namespace odelith::models

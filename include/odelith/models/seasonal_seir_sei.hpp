#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/models/head_count.hpp>
#include <odelith/models/season.hpp>
#include <odelith/models/seir_sei.hpp>

#include <array>

namespace odelith::models {

/// SEIR people and SEI mosquitoes, in head counts and days. The births of mosquitoes follow the
/// season.
struct SeasonalSeirSei {
    template <class T>
    struct Humans {
        BOOST_HANA_DEFINE_STRUCT(Humans, (T, susceptible), (T, exposed), (T, infectious),
                                 (T, recovered));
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
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, human_population), // H, which births keep up
                                 (T, mosquito_population),          // M, as a mean over the year
                                 (T, biting_rate),                  // b
                                 (T, human_transmission),           // beta_h, for each bite
                                 (T, mosquito_transmission),        // beta_m, for each bite
                                 (T, human_progression),            // sigma_h
                                 (T, mosquito_progression),         // sigma_m
                                 (T, human_recovery),               // gamma
                                 (T, human_turnover),               // mu_h
                                 (T, mosquito_turnover),            // mu_m
                                 (T, seasonality),                  // a, at most 1
                                 (T, peak_day));                    // t_p
    };

    static constexpr std::array infected{"humans.exposed", "humans.infectious",
                                         "mosquitoes.exposed", "mosquitoes.infectious"};

    template <class T>
    static constexpr void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) {
        const auto& [h, m] = x;
        const T people = h.susceptible + h.exposed + h.infectious + h.recovered;
        const T bites = p.biting_rate / detail::nonzero_count(people);
        const detail::SeirSeiInputs<T> inputs{
            .human_births = p.human_turnover * p.human_population,
            .mosquito_births = p.mosquito_turnover * p.mosquito_population *
                               detail::seasonal_factor(t, p.seasonality, p.peak_day),
            .force_on_humans = p.human_transmission * bites * m.infectious,
            .force_on_mosquitoes = p.mosquito_transmission * bites * h.infectious};
        const auto itself = [](const T& compartment) -> const T& {
            return compartment; // NOLINT(bugprone-return-const-ref-from-parameter): a part of x
        };
        detail::seir_sei_flows(x, itself, p, inputs, flow);
    }

    /// Ten cases in a town of 100,000 where no one is immune, a quarter of a year before the most
    /// mosquitoes are born.
    template <Real T = double>
    static constexpr Problem<SeasonalSeirSei, T> outbreak() {
        Problem<SeasonalSeirSei, T> problem{
            .initial = {.humans = {99'990, 0, 10, 0}, .mosquitoes = {200'000, 0, 0}},
            .span = {0, 730}};
        Parameters<T>& p = problem.parameters;
        detail::set_dengue_rates<T>(p);
        p.human_population = 100'000;
        p.mosquito_population = 200'000;
        p.seasonality = decimal<T>("0.5");
        p.peak_day = 91;
        return problem;
    }
};

} // namespace odelith::models

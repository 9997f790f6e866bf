#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/models/inflow.hpp>

#include <array>

namespace odelith::models {

/// SIS people and SI mosquitoes in shares, with direct transmission between people as well.
struct SisSi {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, susceptible_humans), // S
                                 (T, infectious_humans),         // I
                                 (T, susceptible_mosquitoes),    // M
                                 (T, infectious_mosquitoes));    // V
    };

    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, human_turnover), // mu
                                 (T, biting_rate),                // alpha
                                 (T, mosquitoes_per_human),       // m
                                 (T, direct_transmission),        // beta
                                 (T, human_recovery),             // gamma
                                 (T, mosquito_infection),         // upsilon
                                 (T, mosquito_turnover));         // delta
    };

    static constexpr std::array infected{"infectious_humans", "infectious_mosquitoes"};

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        const auto& [s, i, m, v] = x;
        // Births and deaths nearly cancel, so they come before the smaller flows.
        flow("human_birth", outside, s, p.human_turnover);
        flow("human_death", s, outside, p.human_turnover * s);
        flow("human_death", i, outside, p.human_turnover * i);
        flow("mosquito_birth", outside, m, p.mosquito_turnover);
        flow("mosquito_death", m, outside, p.mosquito_turnover * m);
        flow("mosquito_death", v, outside, p.mosquito_turnover * v);

        flow("human_infection", s, i,
             ((p.biting_rate * p.mosquitoes_per_human * v) + (p.direct_transmission * i)) * s);
        flow("human_recovery", i, s, p.human_recovery * i);
        flow("mosquito_infection", m, v, p.mosquito_infection * m * i);
    }

    using ReadyMade = SisSi;

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return detail::slope_from_flows(SisSi{}, t, x, p);
    }

    template <class T>
    static constexpr State<T> new_infections(const T& t, const State<T>& x,
                                             const Parameters<T>& p) {
        return detail::inflow_of(SisSi{}, t, x, p, "human_infection", "mosquito_infection");
    }

    /// The disease dies out.
    template <Real T = double>
    static constexpr Problem<SisSi, T> fading() {
        constexpr auto d = decimal<T>;
        return scenario<T>(
            {d("0.7"), d("0.02"), d("0.02"), d("0.1"), d("0.1"), d("0.2"), d("0.1")});
    }

    /// It dies out too, but the paper's Euler step of 0.67 turns that equilibrium into a saddle.
    template <Real T = double>
    static constexpr Problem<SisSi, T> saddle() {
        constexpr auto d = decimal<T>;
        return scenario<T>({2, d("0.1"), 2, d("0.01"), 1, d("0.01"), 3});
    }

    /// The disease stays.
    template <Real T = double>
    static constexpr Problem<SisSi, T> endemic() {
        constexpr auto d = decimal<T>;
        return scenario<T>({d("0.7"), d("0.5"), d("0.9"), d("0.1"), d("0.1"), d("0.9"), d("0.1")});
    }

  private:
    /// The paper gives neither a start nor a span.
    template <Real T>
    static constexpr Problem<SisSi, T> scenario(const Parameters<T>& parameters) {
        constexpr auto d = decimal<T>;
        return {.initial = {d("0.9"), d("0.1"), d("0.9"), d("0.1")},
                .parameters = parameters,
                .span = {0, 100}};
    }
};

} // namespace odelith::models

#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/problem.hpp>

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
    static constexpr State<T> new_infections(const T& /*t*/, const State<T>& x,
                                             const Parameters<T>& p) {
        const auto& [s, i, m, v] = x;
        return {.susceptible_humans = 0,
                .infectious_humans =
                    ((p.biting_rate * p.mosquitoes_per_human * v) + (p.direct_transmission * i)) *
                    s,
                .susceptible_mosquitoes = 0,
                .infectious_mosquitoes = p.mosquito_infection * m * i};
    }

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const auto& [s, i, m, v] = x;
        const State<T> cases = new_infections(t, x, p);
        const T& human_infections = cases.infectious_humans;
        const T& mosquito_infections = cases.infectious_mosquitoes;
        return {.susceptible_humans =
                    (p.human_turnover * (1 - s)) + (p.human_recovery * i) - human_infections,
                .infectious_humans = human_infections - ((p.human_turnover + p.human_recovery) * i),
                .susceptible_mosquitoes = (p.mosquito_turnover * (1 - m)) - mosquito_infections,
                .infectious_mosquitoes = mosquito_infections - (p.mosquito_turnover * v)};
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

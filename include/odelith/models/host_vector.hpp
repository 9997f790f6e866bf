#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/problem.hpp>

#include <array>

namespace odelith::models {

/// SIR people and SI mosquitoes, in shares. The recovered share of people is what the other two
/// leave.
struct HostVector {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, susceptible_humans), // x
                                 (T, infectious_humans),         // y
                                 (T, infectious_mosquitoes));    // z
    };

    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, human_turnover), // mu: births, and as many deaths
                                 (T, human_infection),            // alpha
                                 (T, human_removal),              // beta: recovery and death
                                 (T, mosquito_infection),         // gamma
                                 (T, mosquito_death));            // eta
    };

    static constexpr std::array infected{"infectious_humans", "infectious_mosquitoes"};

    template <class T>
    static constexpr State<T> new_infections(const T& /*t*/, const State<T>& state,
                                             const Parameters<T>& p) {
        const auto& [x, y, z] = state;
        return {.susceptible_humans = 0,
                .infectious_humans = p.human_infection * x * z,
                .infectious_mosquitoes = p.mosquito_infection * y * (1 - z)};
    }

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& state, const Parameters<T>& p) {
        const auto& [x, y, z] = state;
        const T infections = p.human_infection * x * z;
        return {.susceptible_humans = (p.human_turnover * (1 - x)) - infections,
                .infectious_humans = infections - (p.human_removal * y),
                .infectious_mosquitoes =
                    (p.mosquito_infection * y * (1 - z)) - (p.mosquito_death * z)};
    }

    template <Real T = double>
    static constexpr Problem<HostVector, T> multistep_study() {
        constexpr auto d = decimal<T>;
        return {.initial = {d("0.9999400530"), d("0.0000599472"), d("0.1")},
                .parameters = {.human_turnover = d("0.0045"),
                               .human_infection = d("0.006"),
                               .human_removal = d("0.333333"),
                               .mosquito_infection = d("0.375"),
                               .mosquito_death = d("0.02941")},
                .span = {0, 1}};
    }

    /// With the rates that made the paper's tables; its text states 0.3 for `human_removal` and
    /// 0.4 for `mosquito_infection`.
    template <Real T = double>
    static constexpr Problem<HostVector, T> euler_rk4_study() {
        constexpr auto d = decimal<T>;
        return {.initial = {d("0.99"), d("0.01"), d("0.05")},
                .parameters = {.human_turnover = d("0.1"),
                               .human_infection = d("0.2"),
                               .human_removal = d("0.1"),
                               .mosquito_infection = d("0.3"),
                               .mosquito_death = d("0.1")},
                .span = {0, 1}};
    }

    template <Real T = double>
    static constexpr Problem<HostVector, T> south_sulawesi() {
        constexpr auto d = decimal<T>;
        return {.initial = {T(7675406) / 7675893, T(487) / 7675893, T(7) / 125},
                .parameters = {.human_turnover = d("0.000046"),
                               .human_infection = d("0.232198"),
                               .human_removal = d("0.328879"),
                               .mosquito_infection = d("0.375"),
                               .mosquito_death = d("0.0323")},
                .span = {0, 100}};
    }
};

} // namespace odelith::models

#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>

#include <array>

namespace odelith::models {

/// The Ross-Macdonald model with a fixed incubation in humans and in mosquitoes, in shares of each
/// population. After Ruan, Xiao and Beier, Bulletin of Mathematical Biology 70 (2008).
struct DelayedRossMacdonald {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, infectious_humans), (T, infectious_mosquitoes));
    };

    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, human_infection), (T, mosquito_infection),
                                 (T, human_recovery), (T, mosquito_death), (T, human_incubation),
                                 (T, mosquito_incubation));
    };

    static constexpr std::array infected{"infectious_humans", "infectious_mosquitoes"};

    /// Those who become infectious now were infected one incubation ago, and have lasted through
    /// it.
    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                const auto& past, auto& flow) {
        const State<T> bitten = past(p.human_incubation);
        const State<T> biting = past(p.mosquito_incubation);
        flow("human_infection", outside, x.infectious_humans,
             p.human_infection * odelith::exp(-p.human_recovery * p.human_incubation) *
                 (1 - bitten.infectious_humans) * bitten.infectious_mosquitoes);
        flow("human_recovery", x.infectious_humans, outside,
             p.human_recovery * x.infectious_humans);
        flow("mosquito_infection", outside, x.infectious_mosquitoes,
             p.mosquito_infection * odelith::exp(-p.mosquito_death * p.mosquito_incubation) *
                 biting.infectious_humans * (1 - biting.infectious_mosquitoes));
        flow("mosquito_death", x.infectious_mosquitoes, outside,
             p.mosquito_death * x.infectious_mosquitoes);
    }

    /// One person in a hundred is infectious. Pass it to `delayed`, with a history: that is {0, 0}
    /// if they have only just arrived.
    template <Real T = double>
    static constexpr Problem<DelayedRossMacdonald, T> outbreak() {
        constexpr auto d = decimal<T>;
        return {.initial = {.infectious_humans = d("0.01"), .infectious_mosquitoes = 0},
                .parameters = {.human_infection = d("1.2"),
                               .mosquito_infection = d("0.2"),
                               .human_recovery = T(1) / 7,
                               .mosquito_death = d("0.1"),
                               .human_incubation = 5,
                               .mosquito_incubation = 10},
                .span = {0, 365}};
    }
};

} // namespace odelith::models

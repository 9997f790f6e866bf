#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cstddef>
#include <numbers>

/// Two serotypes of dengue with a rainy season, in shares of the people and in days. Recovery
/// protects against that serotype only, and a second infection is passed on more readily.
struct TwoSerotypes {
    template <class T>
    using Each = std::array<T, 2>; // an alias, because the macro cannot take the comma

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, naive), (Each<T>, first), (Each<T>, immune),
                                 (Each<T>, second));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (Each<T>, transmission), (T, enhancement),
                                 (T, seasonality), (T, recovery), (T, turnover));
    };

    static constexpr std::array infected{"first", "second"};

    template <class T>
    static State<T> new_infections(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T season = 1 + (p.seasonality * odelith::cos(2 * std::numbers::pi * t / 365));
        State<T> cases{};
        for (std::size_t i = 0; i < 2; ++i) {
            const T force =
                p.transmission[i] * season * (x.first[i] + (p.enhancement * x.second[i]));
            cases.first[i] = force * x.naive;
            cases.second[i] = force * x.immune[1 - i];
        }
        return cases;
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const State<T> cases = new_infections(t, x, p);
        State<T> change{};
        change.naive = (p.turnover * (1 - x.naive)) - cases.first[0] - cases.first[1];
        for (std::size_t i = 0; i < 2; ++i) {
            change.first[i] = cases.first[i] - ((p.recovery + p.turnover) * x.first[i]);
            change.immune[i] =
                (p.recovery * x.first[i]) - cases.second[1 - i] - (p.turnover * x.immune[i]);
            change.second[i] = cases.second[i] - ((p.recovery + p.turnover) * x.second[i]);
        }
        return change;
    }
};

#pragma once

#include <odelith/model.hpp>

#include <numbers>

namespace support {

/// Shares of a population with births and waning immunity. Transmission follows the year; time is
/// in days. It is not stiff.
struct SeasonalSeir {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, E), (T, I), (T, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, seasonality), (T, onset), (T, recovery),
                                 (T, waning), (T, death));
    };

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T season = 1 + (p.seasonality * odelith::cos(2 * std::numbers::pi / 365 * t));
        const T infections = p.beta * season * x.S * x.I;
        return {.S = p.death + (p.waning * x.R) - infections - (p.death * x.S),
                .E = infections - ((p.onset + p.death) * x.E),
                .I = (p.onset * x.E) - ((p.recovery + p.death) * x.I),
                .R = (p.recovery * x.I) - ((p.waning + p.death) * x.R)};
    }
};

inline constexpr odelith::Problem<SeasonalSeir> seasonal_seir{
    .initial = {0.999, 0, 0.001, 0},
    .parameters = {.beta = 0.5,
                   .seasonality = 0.2,
                   .onset = 0.25,
                   .recovery = 0.2,
                   .waning = 1.0 / 365,
                   .death = 1.0 / (70 * 365)},
    .span = {0, 5 * 365}};

} // namespace support

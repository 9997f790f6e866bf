#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/models/head_count.hpp>
#include <odelith/models/season.hpp>

#include <array>
#include <cstddef>

namespace odelith::models {

/// Several serotypes of dengue, in head counts and days. A first infection protects against all
/// serotypes for a time, and against its own for life. A second one is passed on more or less
/// readily, and is the last. The mosquitoes are part of `transmission`.
template <std::size_t Serotypes = 4>
struct MultiSerotype {
    static_assert(Serotypes >= 2 && Serotypes <= 4, "odelith: MultiSerotype has 2 to 4 serotypes");

    template <class T>
    using Each = std::array<T, Serotypes>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, susceptible), // S
                                 (Each<T>, primary),      // I: in a first infection
                                 (Each<T>, cross_immune), // C: after it, and safe from all
                                 (Each<T>, immune),       // P: safe from that serotype only
                                 (Each<T>, secondary),    // Y: by the serotype of the second
                                 (T, recovered));         // R
    };

    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, population), // H, which births keep up
                                 (Each<T>, transmission),     // beta
                                 (T, enhancement),            // phi
                                 (T, recovery),               // gamma
                                 (T, cross_immunity_loss),    // alpha
                                 (T, turnover),               // mu
                                 (T, importation),            // rho: a force from elsewhere
                                 (T, seasonality),            // a, at most 1
                                 (T, peak_day));              // t_p
    };

    static constexpr std::array infected{"primary", "secondary"};

    template <class T>
    static constexpr void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) {
        const auto dies = [&](const T& compartment) {
            flow("death", compartment, outside, p.turnover * compartment);
        };
        flow("birth", outside, x.susceptible, p.turnover * p.population);
        dies(x.susceptible);
        dies(x.recovered);

        const T people = x.susceptible + sum_of(x.primary) + sum_of(x.cross_immune) +
                         sum_of(x.immune) + sum_of(x.secondary) + x.recovered;
        const T contact =
            detail::seasonal_factor(t, p.seasonality, p.peak_day) / detail::nonzero_count(people);
        for (std::size_t i = 0; i < Serotypes; ++i) {
            const T infectious = x.primary[i] + (p.enhancement * x.secondary[i]);
            const T force = (p.transmission[i] * contact * infectious) + p.importation;
            flow("primary_infection", x.susceptible, x.primary[i], force * x.susceptible);
            flow("primary_recovery", x.primary[i], x.cross_immune[i], p.recovery * x.primary[i]);
            flow("cross_immunity_loss", x.cross_immune[i], x.immune[i],
                 p.cross_immunity_loss * x.cross_immune[i]);
            for (std::size_t first = 0; first < Serotypes; ++first) {
                if (first != i) {
                    flow("secondary_infection", x.immune[first], x.secondary[i],
                         force * x.immune[first]);
                }
            }
            flow("secondary_recovery", x.secondary[i], x.recovered, p.recovery * x.secondary[i]);
            dies(x.primary[i]);
            dies(x.cross_immune[i]);
            dies(x.immune[i]);
            dies(x.secondary[i]);
        }
    }

    /// Twenty years in a city of a million, where every serotype has long been present.
    template <Real T = double>
    static constexpr Problem<MultiSerotype, T> endemic() {
        constexpr auto d = decimal<T>;
        constexpr int count = Serotypes;
        Problem<MultiSerotype, T> problem{.parameters = {.population = 1'000'000,
                                                         .transmission = {},
                                                         .enhancement = d("1.5"),
                                                         .recovery = T(1) / 7,
                                                         .cross_immunity_loss = T(1) / (2 * 365),
                                                         .turnover = T(1) / (70 * 365),
                                                         .importation = d("1e-7"),
                                                         .seasonality = d("0.1"),
                                                         .peak_day = 91},
                                          .span = {0, 20 * 365}};
        State<T>& x = problem.initial;
        x.susceptible = T(660'000) / count;
        x.recovered = problem.parameters.population - x.susceptible;
        for (std::size_t i = 0; i < Serotypes; ++i) {
            problem.parameters.transmission[i] = d("0.4");
            // Serotypes that start alike would stay alike.
            x.primary[i] = 40 + (10 * T(static_cast<int>(i)));
            x.cross_immune[i] = T(24'000) / count;
            x.immune[i] = T(168'000) / count;
            x.secondary[i] = 40;
            x.recovered -= x.primary[i] + x.cross_immune[i] + x.immune[i] + x.secondary[i];
        }
        return problem;
    }
};

} // namespace odelith::models

#pragma once

#include <odelith/core/buffer.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/models/mobility.hpp>
#include <odelith/models/season.hpp>
#include <odelith/models/seir_sei.hpp>

#include <array>
#include <cstddef>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::models {

/// `SeasonalSeirSei` in each of several districts. People are counted where they live, and are
/// bitten wherever they spend their time. Mosquitoes stay where they are.
struct Districts {
    Mobility mobility{};

    /// Members of a sweep can share lanes only if their tables are known to be the same.
    friend bool operator==(const Districts&, const Districts&) = default;

    template <class T>
    struct Humans {
        BOOST_HANA_DEFINE_STRUCT(Humans, (std::vector<T>, susceptible), (std::vector<T>, exposed),
                                 (std::vector<T>, infectious), (std::vector<T>, recovered));
    };

    template <class T>
    struct Mosquitoes {
        BOOST_HANA_DEFINE_STRUCT(Mosquitoes, (std::vector<T>, susceptible),
                                 (std::vector<T>, exposed), (std::vector<T>, infectious));
    };

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Humans<T>, humans), (Mosquitoes<T>, mosquitoes));
    };

    template <class T>
    struct Parameters { // NOLINT(*-member-init)
        BOOST_HANA_DEFINE_STRUCT(Parameters, (std::vector<T>, human_population),
                                 (std::vector<T>, mosquito_population), (T, biting_rate),
                                 (T, human_transmission), (T, mosquito_transmission),
                                 (T, human_progression), (T, mosquito_progression),
                                 (T, human_recovery), (T, human_turnover), (T, mosquito_turnover),
                                 (T, seasonality), (T, peak_day));
    };

    static constexpr std::array infected{"humans.exposed", "humans.infectious",
                                         "mosquitoes.exposed", "mosquitoes.infectious"};

    template <class T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) const {
        check_sizes(x, p);
        const auto exposures = exposures_of(x);
        const T season = detail::seasonal_factor(t, p.seasonality, p.peak_day);
        for (std::size_t i = 0; i < mobility.size(); ++i) {
            const Exposure<T>& here = exposures[i];
            const detail::SeirSeiInputs<T> inputs{
                .human_births = p.human_turnover * p.human_population[i],
                .mosquito_births = p.mosquito_turnover * p.mosquito_population[i] * season,
                .force_on_humans = p.human_transmission * p.biting_rate * here.of_residents,
                .force_on_mosquitoes =
                    p.mosquito_transmission * p.biting_rate * here.infectious / here.people};
            const auto in_district = [i](const std::vector<T>& all) -> const T& { return all[i]; };
            detail::seir_sei_flows(x, in_district, p, inputs, flow);
        }
    }

    /// Ten cases in the district `first`, where `people` are the residents of each district in the
    /// table's order. No one is immune, there are two mosquitoes for each resident, and there is no
    /// season.
    template <Real T = double>
    static Problem<Districts, T> outbreak(Mobility table,
                                          const std::vector<std::type_identity_t<T>>& people,
                                          std::string_view first) {
        const std::size_t start = table.index_of(first);
        Problem<Districts, T> problem{.span = {0, 365}, .model = {std::move(table)}};
        problem.model.check_size("people", people.size());
        std::vector<T> mosquitoes = people;
        for (std::size_t i = 0; i < people.size(); ++i) {
            const int least = i == start ? 10 : 0;
            if (!detail::is_finite(people[i]) || people[i] < T(least)) {
                detail::raise(ErrorCode::invalid_input,
                              "the district \"{}\" has {} people, but needs at least {}",
                              problem.model.mobility.names()[i], detail::to_double(people[i]),
                              least);
            }
            mosquitoes[i] *= 2;
        }
        const std::vector<T> none(people.size(), T(0));
        problem.initial = {.humans = {people, none, none, none},
                           .mosquitoes = {mosquitoes, none, none}};
        problem.initial.humans.susceptible[start] -= 10;
        problem.initial.humans.infectious[start] = 10;
        detail::set_dengue_rates<T>(problem.parameters);
        problem.parameters.human_population = people;
        problem.parameters.mosquito_population = mosquitoes;
        return problem;
    }

    /// An outbreak that starts in the port of a made-up town.
    template <Real T = double>
    static Problem<Districts, T> town() {
        return outbreak<T>({{"Centre", "Port", "Hills"},
                            {{0, 0, 0.9},
                             {0, 1, 0.075},
                             {0, 2, 0.025},
                             {1, 0, 0.2},
                             {1, 1, 0.8},
                             {2, 0, 0.25},
                             {2, 2, 0.75}}},
                           {50'000, 30'000, 20'000}, "Port");
    }

  private:
    template <class T>
    struct Exposure {
        T people;       ///< Present in the district, wherever they live.
        T infectious;   ///< Among those.
        T of_residents; ///< Infectious mosquitoes for each person, where its residents are.
    };

    template <class T>
    [[nodiscard]] detail::Buffer<Exposure<T>> exposures_of(const State<T>& x) const {
        const auto& [h, m] = x;
        detail::Buffer<Exposure<T>> exposures(mobility.size());
        for (Exposure<T>& each : exposures) {
            each = {T(0), T(0), T(0)};
        }
        for (const auto& [i, j, time] : mobility.entries()) {
            const auto share = static_cast<detail::RealOf<T>>(time);
            const T residents = h.susceptible[i] + h.exposed[i] + h.infectious[i] + h.recovered[i];
            exposures[j].people = exposures[j].people + (share * residents);
            exposures[j].infectious = exposures[j].infectious + (share * h.infectious[i]);
        }
        // Else an empty district gives 0/0, and a nearly empty one any number of bites for each.
        for (Exposure<T>& each : exposures) {
            each.people = odelith::max(each.people, 1);
        }
        for (const auto& [i, j, time] : mobility.entries()) {
            const auto share = static_cast<detail::RealOf<T>>(time);
            exposures[i].of_residents =
                exposures[i].of_residents + (share * m.infectious[j] / exposures[j].people);
        }
        return exposures;
    }

    template <class = void>
    void check_size(const char* name, std::size_t size) const {
        if (size != mobility.size()) [[unlikely]] {
            detail::raise(ErrorCode::invalid_input,
                          "{} has the size {}, but the mobility table has {} districts", name, size,
                          mobility.size());
        }
    }

    template <class T>
    void check_sizes(const State<T>& x, const Parameters<T>& p) const {
        check_size("humans.susceptible", x.humans.susceptible.size());
        check_size("humans.exposed", x.humans.exposed.size());
        check_size("humans.infectious", x.humans.infectious.size());
        check_size("humans.recovered", x.humans.recovered.size());
        check_size("mosquitoes.susceptible", x.mosquitoes.susceptible.size());
        check_size("mosquitoes.exposed", x.mosquitoes.exposed.size());
        check_size("mosquitoes.infectious", x.mosquitoes.infectious.size());
        check_size("human_population", p.human_population.size());
        check_size("mosquito_population", p.mosquito_population.size());
    }
};

} // namespace odelith::models

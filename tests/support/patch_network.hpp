#pragma once

#include <odelith/model.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <random>
#include <vector>

namespace support {

/// A host-vector epidemic in patches joined by roads. Hosts travel within minutes or hours and the
/// epidemic takes a year, so it is stiff. `V` is the infectious share of a patch's mosquitoes.
struct PatchNetwork {
    struct Road {
        std::size_t from;
        std::size_t to;
        double rate; ///< Of travel each way, per day.
    };

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, S), (std::vector<T>, I),
                                 (std::vector<T>, V));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (std::vector<T>, biting), (T, recovery), (T, waning),
                                 (T, mosquito_death));
    };

    static constexpr std::array infected{"I", "V"};

    std::vector<Road> roads;

    template <class T>
    void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                  const Parameters<T>& p) const {
        for (std::size_t j = 0; j < x.S.size(); ++j) {
            const T infections = p.biting[j] * x.V[j] * x.S[j];
            change.S[j] = (p.waning * (1 - x.S[j] - x.I[j])) - infections;
            change.I[j] = infections - (p.recovery * x.I[j]);
            change.V[j] = (p.biting[j] * x.I[j] * (1 - x.V[j])) - (p.mosquito_death * x.V[j]);
        }
        for (const Road& road : roads) {
            const T susceptible = road.rate * (x.S[road.from] - x.S[road.to]);
            const T infectious = road.rate * (x.I[road.from] - x.I[road.to]);
            change.S[road.from] -= susceptible;
            change.S[road.to] += susceptible;
            change.I[road.from] -= infectious;
            change.I[road.to] += infectious;
        }
    }
};

/// It has three unknowns for each patch. Each patch has roads to two of the ten before it, and
/// every tenth to any before it, so that no order of the patches gives a narrow band.
inline odelith::Problem<PatchNetwork> patch_network(std::size_t patches) {
    odelith::Problem<PatchNetwork> problem{.span = {0, 365}};
    problem.initial = {.S = std::vector<double>(patches, 1),
                       .I = std::vector<double>(patches, 0),
                       .V = std::vector<double>(patches, 0)};
    problem.initial.S[0] = 0.99;
    problem.initial.I[0] = 0.01;
    problem.parameters = {.biting = {}, .recovery = 0.2, .waning = 0.005, .mosquito_death = 0.1};

    // NOLINTNEXTLINE(bugprone-random-generator-seed): the same network on every platform
    std::minstd_rand random;
    const auto below = [&](std::size_t count) { return std::size_t{random()} % count; };
    const auto join = [&](std::size_t patch, std::size_t reach) {
        const std::size_t other = patch - 1 - below(std::min(patch, reach));
        problem.model.roads.push_back({patch, other, static_cast<double>(1U << below(10))});
    };
    for (std::size_t j = 0; j < patches; ++j) {
        problem.parameters.biting.push_back(0.15 + (0.002 * static_cast<double>(below(100))));
        if (j > 0) {
            join(j, 10);
            join(j, j % 10 == 0 ? j : 10);
        }
    }
    return problem;
}

} // namespace support

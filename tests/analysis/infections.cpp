#include "support/checks.hpp"

#include <odelith/analysis.hpp>
#include <odelith/models/sir.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using support::check_throws;

namespace {

/// A share `vertical` of the children of the infectious are born exposed.
template <bool AsReaction>
struct SeirFlows {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, E), (T, I), (T, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, vertical), (T, imports));
    };

    static constexpr std::array infected{"E", "I"};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p, auto& flow) {
        if constexpr (AsReaction) {
            flow("infection", {x.S, x.I}, {x.E, x.I}, p.beta * x.S * x.I);
            flow("infected birth", x.I, {x.I, x.E}, 0.02 * p.vertical * x.I);
        } else {
            flow("infection", x.S, x.E, p.beta * x.S * x.I);
            flow("infected birth", ode::outside, x.E, 0.02 * p.vertical * x.I);
        }
        flow("import", ode::outside, x.E, p.imports);
        flow("birth", ode::outside, x.S, 0.02 * (1 - (p.vertical * x.I)));
        flow("onset", x.E, x.I, 0.25 * x.E);
        flow("recovery", x.I, x.R, 0.1 * x.I);
        for (const T* const each : {&x.S, &x.E, &x.I, &x.R}) {
            flow("death", *each, ode::outside, 0.02 * *each);
        }
    }
};

/// Each town has its own mosquitoes, and an infectious period of 5 in stages.
struct StagedTowns {
    template <class T>
    struct Town { // NOLINT(cppcoreguidelines-pro-type-member-init)
        BOOST_HANA_DEFINE_STRUCT(Town, (T, S), (std::vector<T>, I), (T, R),
                                 (std::array<T, 2>, vectors));
    };
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<Town<T>>, towns));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, bites), (T, death));
    };

    static constexpr std::array infected{"towns.I", "towns[0].vectors[1]", "towns[1].vectors[1]"};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p, auto& flow) {
        for (const Town<T>& town : x.towns) {
            const auto& [clean, carrying] = town.vectors;
            flow("infection", town.S, town.I[0], p.bites * town.S * carrying);
            flow.stages("recovery", town.I, town.R, 5);
            for (const T& stage : town.I) {
                flow("death", stage, town.R, p.death * stage);
            }
            flow("uptake", clean, carrying, 0.3 * clean * ode::sum_of(town.I));
            flow("replacement", carrying, clean, 0.1 * carrying);
        }
    }
};

/// Laid out as a ready-made model is.
struct ReadySis {
    using ReadyMade = ReadySis;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I));
    };
    template <class T>
    struct Parameters {};

    static constexpr std::array infected{"I"};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        flow("infection", x.S, x.I, 2 * x.S * x.I);
        flow("recovery", x.I, x.S, x.I);
    }
    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {0, 2 * x.S * x.I};
    }
};

struct OtherFlows : ReadySis {
    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        flow("infection", {x.S, x.I}, {x.I, x.I}, 3 * x.S * x.I);
        flow("recovery", x.I, x.S, x.I);
    }
};

/// It counts a further 1 as both gained and lost, so R0 is 4 / 2.
struct OwnInfections : OtherFlows {
    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {0, 4 * x.S * x.I};
    }
};

struct OtherRhs : SeirFlows<false> {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {0, -x.E, -x.I, 0};
    }
};

/// SIR with a share of its transmission, deaths by crowding, and a force of infection from abroad.
struct ChangedSir : ode::models::Sir {
    double share = 1;
    double crowding = 0;
    double abroad = 0;

    template <class T>
    [[nodiscard]] State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) const {
        const T cases = ((share * p.transmission * x.infectious) + abroad) * x.susceptible;
        const T deaths = crowding * (x.susceptible + x.infectious + x.recovered);
        const T recoveries = p.recovery * x.infectious;
        return {crowding - cases - (deaths * x.susceptible),
                cases - recoveries - (deaths * x.infectious), recoveries - (deaths * x.recovered)};
    }
};

ode::Problem<ChangedSir> changed_sir(const ChangedSir& model) {
    return {{0.99, 0.01, 0}, {0.3, 0.1}, {0, 20}, model};
}

template <class M>
void check_seir_flows() {
    ode::Problem<M> seir{{0.9, 0.04, 0.06, 0}, {0.5, 0, 0}, {0, 100}};
    const double infectious_time = 0.25 / (0.27 * 0.12);
    CHECK(std::abs(ode::r0(seir) - (0.5 * infectious_time)) < 1e-11);
    seir.parameters.vertical = 0.4;
    CHECK(std::abs(ode::r0(seir) - (0.508 * infectious_time)) < 1e-11);
    CHECK(std::abs(ode::r0_elasticities(seir).vertical - (0.008 / 0.508)) < 1e-8);
    for (const double imports : {0.0, 0.01}) {
        seir.parameters.imports = imports;
        for (const double infectious : {0.0, 1e-30, 0.1}) {
            CHECK(std::abs(ode::effective_reproduction(seir, {0, {0.6, 0.1, infectious, 0.2}}) -
                           (0.308 * infectious_time)) < 1e-6);
        }
    }
}

} // namespace

TEST_CASE("The flows that raise the number infected give R0") {
    check_seir_flows<SeirFlows<false>>();
    check_seir_flows<SeirFlows<true>>();
}

TEST_CASE("Flows give R0 for stages and vectors, in fields of run-time size") {
    const ode::Problem<StagedTowns> both{
        {{{1, {0, 0}, 0, {1, 0}}, {0.9, {0.1, 0, 0}, 0, {2, 0}}}}, {0.2, 0.05}, {0, 1}};
    const double infectious_time = (1 - std::pow(0.6 / 0.65, 3)) / 0.05;
    const double cycle = (0.2 / 0.1) * 0.3 * 2 * infectious_time;
    CHECK(std::abs(ode::r0(both) - std::sqrt(cycle)) < 1e-11);
    CHECK(std::abs(ode::r0(both, {"towns.I"}) - cycle) < 1e-10);
    CHECK(ode::next_generation(both).infected.size() == 7);
}

TEST_CASE("A model's own new infections come before its flows, and inherited ones do not") {
    CHECK(std::abs(ode::r0(ode::Problem<OtherFlows>{{1, 0}, {}, {0, 1}}) - 3) < 1e-12);
    CHECK(std::abs(ode::r0(ode::Problem<OwnInfections>{{1, 0}, {}, {0, 1}}) - 2) < 1e-12);
    check_throws([] { return ode::r0(ode::Problem<OtherRhs>{{1, 0, 0, 0}, {0.5, 0, 0}, {0, 1}}); },
                 ErrorCode::invalid_input, {"both flows and an rhs"});
}

TEST_CASE("Inherited new infections must be those of a replaced rhs") {
    CHECK(std::abs(ode::r0(changed_sir({})) - 3) < 1e-11);
    CHECK(std::abs(ode::r0(changed_sir({{}, 1, 0.05})) - 2) < 1e-9);
    for (const double share : {0.5, 1.1}) {
        const auto problem = changed_sir({{}, share});
        check_throws([&] { return ode::r0(problem); }, ErrorCode::invalid_input,
                     {"replace new_infections"});
        check_throws([&] { return ode::effective_reproduction(problem, {0, problem.initial}); },
                     ErrorCode::invalid_input, {"replace new_infections"});
    }
}

TEST_CASE("R0 is refused where imported cases use up the susceptible") {
    const auto problem = changed_sir({{}, 1, 0, 1e-3});
    check_throws([&] { return ode::r0(problem); }, ErrorCode::unsupported, {"imported"});
    CHECK(std::abs(ode::effective_reproduction(problem, {0, problem.initial}) - 2.97) < 1e-9);
}

TEST_CASE("Effective numbers follow the parameters that an action changes") {
    const auto problem = changed_sir({});
    const auto halve =
        ode::action(10.0, [](double /*t*/, auto& /*x*/, auto& p) { p.transmission /= 2; });
    const auto check = [&](const auto& run) {
        const auto numbers = ode::effective_reproduction(problem, run);
        for (std::size_t i = 0; i < run.size(); ++i) {
            CHECK(std::abs(numbers[i] - ((run[i].t < 10 ? 3 : 1.5) * run[i].x.susceptible)) <
                  1e-11);
        }
    };
    check(ode::solve(problem, ode::Euler{}, ode::Step{2}, halve));
    check(ode::solve(problem, ode::Euler{}, ode::Step{2}, halve, ode::at({0.0, 9.0, 10.0, 15.0})));
}

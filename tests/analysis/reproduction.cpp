#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/ring.hpp"

#include <odelith/analysis.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ode = odelith;
using namespace odelith::models;
using ode::ErrorCode;
using support::check_throws;
using support::distance;

namespace {

struct HeadCountSir : Sir {
    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {0,
                p.transmission * x.susceptible * x.infectious /
                    (x.susceptible + x.infectious + x.recovered),
                0};
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T cases = new_infections(t, x, p).infectious;
        return {-cases, cases - (p.recovery * x.infectious), p.recovery * x.infectious};
    }
};

/// Births that need not match deaths, and a tally of cases.
struct OpenSir {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I), (T, R), (T, cases));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, births), (T, deaths));
    };

    static constexpr std::array infected{"I"};

    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {0, 0.3 * x.S * x.I / (x.S + x.I + x.R), 0, 0};
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T cases = new_infections(t, x, p).I;
        return {(p.births * (x.S + x.I + x.R)) - cases - (p.deaths * x.S),
                cases - ((0.1 + p.deaths) * x.I), (0.1 * x.I) - (p.deaths * x.R), cases};
    }
};

template <class T>
struct Town {
    BOOST_HANA_DEFINE_STRUCT(Town, (T, S), (T, E), (T, I));
};

/// Each town infects the next, and the last the first. R0 is beta / 0.2.
struct Towns {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<Town<T>>, towns));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, imports));
    };

    static constexpr std::array infected{"towns.E", "towns.I"};

    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        State<T> cases = x;
        for (std::size_t j = 0; j < x.towns.size(); ++j) {
            const T force = p.beta * x.towns[(j + 1) % x.towns.size()].I;
            cases.towns[j] = {0, force * x.towns[j].S, 0};
        }
        return cases;
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        State<T> change = new_infections(t, x, p);
        for (std::size_t j = 0; j < x.towns.size(); ++j) {
            const auto& [S, E, I] = x.towns[j];
            const T cases = change.towns[j].E + (p.imports * S);
            change.towns[j] = {(0.2 * I) - cases, cases - (0.5 * E), (0.5 * E) - (0.2 * I)};
        }
        return change;
    }
};

struct WithoutExposed : Towns {
    static constexpr std::array infected{"towns.I"};
};
struct WithoutInfectious : Towns {
    static constexpr std::array infected{"towns.E"};
};
struct OneTown : Towns {
    static constexpr std::array infected{"towns[0].E", "towns[0].I"};
};

/// Infection by bacteria in the water, which are counted in any unit. R0 is 0.6 / (0.2 * 0.3).
struct Cholera {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, E), (T, I), (T, B));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, shedding));
    };

    static constexpr std::array infected{"E", "I", "B"};

    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {0, 0.6 * x.S * x.B / p.shedding, 0, 0};
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T cases = new_infections(t, x, p).E;
        return {(0.01 * (1 - x.S)) - cases, cases - (0.7 * x.E), (0.7 * x.E) - (0.2 * x.I),
                (p.shedding * x.I) - (0.3 * x.B)};
    }
};

struct WithoutWater : Cholera {
    static constexpr std::array infected{"E", "I"};
};

/// Imports count as new infections, and both recovery and waning refill the susceptible. Until
/// t = 1 nothing is transmitted. After it, the number is (direct + 2 water) S / (0.2 N).
struct ImportedSirs {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I), (T, R), (T, B));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, direct), (T, water), (T, immune));
    };

    static constexpr std::array infected{"I", "B"};

    template <class T>
    static State<T> new_infections(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T force = ((p.direct * x.I) + (p.water * x.B)) / (x.S + x.I + x.R);
        return {0, (ode::where(t < 1, T(0), force) + 0.01) * x.S, 0, 0};
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T cases = new_infections(t, x, p).I;
        return {(0.2 * (1 - p.immune) * x.I) + (0.05 * x.R) - cases, cases - (0.2 * x.I),
                (0.2 * p.immune * x.I) - (0.05 * x.R), (0.6 * x.I) - (0.3 * x.B)};
    }
};

struct ImportedWithoutWater : ImportedSirs {
    static constexpr std::array infected{"I"};
};

template <class M>
ode::Problem<M> towns() {
    return {{std::vector(3, Town<double>{1, 0, 0})}, {0.5, 0}, {0, 1}};
}

} // namespace

TEST_CASE("Every shipped model has its R0") {
    CHECK(std::abs(ode::r0(Sir::outbreak()) - 3) < 1e-13);
    CHECK(std::abs(ode::r0(HostVector::south_sulawesi()) - 2.863027624518596) < 1e-13);
    CHECK(std::abs(ode::r0(HostVectorCounts::south_sulawesi()) - 2.863027624518596) < 1e-12);
    // From the two-by-two matrix of who infects whom.
    const double humans = 0.0000406 / 0.8000457;
    const double mosquitoes = 0.0005789 / 0.03;
    const double human_days = 0.1667 / 0.1667457 / 0.4729057;
    const double mosquito_days = 0.1428 / 0.1728 / 0.08;
    const double a = 0.001 * humans * human_days;
    const double d = 0.02 * mosquitoes * mosquito_days;
    const double across = 0.1875 * humans * mosquito_days * 0.1875 * mosquitoes * human_days;
    CHECK(std::abs((ode::r0(ode::caputo(TwoPathway::published(), 0.9)) /
                    (((a + d) / 2) + std::sqrt(((a - d) * (a - d) / 4) + across))) -
                   1) < 1e-12);
}

TEST_CASE("Counting in a group counts in its infected compartments") {
    const auto problem = TwoPathway::published();
    CHECK(ode::r0(problem, {"humans"}) ==
          ode::r0(problem, {"humans.exposed", "humans.infectious"}));
}

TEST_CASE("Elasticities and effective numbers follow the formula") {
    const auto problem = HostVector::south_sulawesi();
    CHECK(distance(ode::r0_elasticities(problem), std::array{0.0, 0.5, -0.5, 0.5, -0.5}) < 1e-9);
    const auto run = ode::solve(problem, ode::Rk4{}, ode::Step{2});
    const auto numbers = ode::effective_reproduction(problem, run);
    for (std::size_t i = 0; i < run.size(); i += 10) {
        CHECK(std::abs(numbers[i] - (2.863027624518596 *
                                     std::sqrt(run[i].x.susceptible_humans *
                                               (1 - run[i].x.infectious_mosquitoes)))) < 1e-12);
    }
    const ode::Problem<HeadCountSir> town{{6000, 3000, 1000}, {0.3, 0.1}, {0, 1}};
    CHECK(std::abs(ode::effective_reproduction(town, {0, town.initial}) - 1.8) < 1e-13);
    CHECK(std::abs(ode::r0(town) - 2.7) < 1e-13); // the immune stay immune
}

TEST_CASE("R0 copes with a tally of cases, and with births that balance deaths") {
    ode::Problem<OpenSir> town{{900, 100, 0, 0}, {0, 0}, {0, 1}};
    CHECK(std::abs(ode::r0(town) - 3) < 1e-12);
    town.parameters = {0.05, 0.05};
    CHECK(distance(ode::r0_elasticities(town), std::array{0.0, -1.0 / 3}) < 1e-9);
    town.parameters.births = 0.06;
    check_throws([&] { return ode::r0(town); }, ErrorCode::not_converged, {"no disease-free"});
}

TEST_CASE("An R0 that does not exist is an error") {
    auto chronic = Sir::outbreak();
    chronic.parameters.recovery = 0;
    check_throws([&] { return ode::r0(chronic); }, ErrorCode::singular, {"transition matrix"});
    check_throws([] { return ode::r0(Sir::outbreak(), {"recovered"}); }, ErrorCode::invalid_input,
                 {"infected"});
    check_throws([] { return ode::r0(Sir::outbreak(), {"I"}); }, ErrorCode::unknown_name,
                 {"infectious"});
}

TEST_CASE("A name without its index stands for that field of every entry") {
    const auto found = ode::next_generation(towns<Towns>(), {"towns.E"});
    CHECK(std::abs(found.r0 - 2.5) < 1e-12);
    CHECK(found.infected.size() == 6);
    for (const char* const name : {"town.E", "towns.", "towns.EI", "towns[3].E", "townsE"}) {
        check_throws([&] { return ode::r0(towns<Towns>(), {name}); }, ErrorCode::unknown_name,
                     {name});
    }
}

TEMPLATE_TEST_CASE("A carrier that is not listed as infected is an error", "", WithoutExposed,
                   WithoutInfectious, OneTown) {
    const auto problem = towns<TestType>();
    check_throws([&] { return ode::r0(problem); }, ErrorCode::invalid_input,
                 {"infection passes through towns["});
    check_throws([&] { return ode::effective_reproduction(problem, {0, problem.initial}); },
                 ErrorCode::invalid_input, {"infection passes through towns["});
}

TEST_CASE("The units of a compartment change neither R0 nor the need to list it") {
    const double shedding = GENERATE(1e-14, 1e-9, 1.0, 1e9, 1e14);
    CAPTURE(shedding);
    const ode::Problem<Cholera> whole{{1, 0, 0, 0}, {shedding}, {0, 1}};
    CHECK(std::abs(ode::r0(whole) - 10) < 1e-12);
    const ode::Problem<WithoutWater> part{whole.initial, whole.parameters, whole.span};
    check_throws([&] { return ode::r0(part); }, ErrorCode::invalid_input, {"passes through B"});
}

TEST_CASE("Imported cases leave the effective number as it is") {
    auto problem = towns<Towns>();
    problem.parameters = {0.1, 0.01};
    CHECK(std::abs(ode::effective_reproduction(problem, {0, problem.initial}) - 0.5) < 1e-12);
}

TEST_CASE("A carrier that is not empty must be listed too") {
    const double shedding = GENERATE(1e-14, 1.0, 1e14);
    CAPTURE(shedding);
    const ode::Problem<Cholera> whole{{1, 0, 0, 0.01 * shedding}, {shedding}, {0, 1}};
    CHECK(std::abs(ode::effective_reproduction(whole, {0, whole.initial}) - 10) < 1e-12);
    const ode::Problem<WithoutWater> part{whole.initial, whole.parameters, whole.span};
    check_throws([&] { return ode::effective_reproduction(part, {0, part.initial}); },
                 ErrorCode::invalid_input, {"passes through B"});
}

TEST_CASE("Imported cases hide no carrier") {
    const double direct = GENERATE(0.0, 0.1);
    const double water = GENERATE(0.0, 0.01);
    const ode::Problem<ImportedWithoutWater> part{{1, 0, 0, water}, {direct, 0.03, 0}, {0, 9}};
    check_throws([&] { return ode::effective_reproduction(part, {2, part.initial}); },
                 ErrorCode::invalid_input, {"passes through B"});
    auto unexposed = towns<WithoutExposed>();
    unexposed.parameters.imports = 0.01;
    check_throws([&] { return ode::effective_reproduction(unexposed, {0, unexposed.initial}); },
                 ErrorCode::invalid_input, {"passes through towns[", "].E"});
}

TEST_CASE("The susceptible that imports drain and recovery refills are no carriers") {
    const double immune = GENERATE(0.0, 1.0);
    const ode::Problem<ImportedSirs> whole{{0.6, 0.1, 0.3, 0.2}, {0.1, 0.03, immune}, {0, 9}};
    CHECK(std::abs(ode::effective_reproduction(whole, {2, {0.6, 0, 0.4, 0}}) - 0.48) < 1e-12);
    const ode::Problem<ImportedWithoutWater> dry{whole.initial, {0.1, 0, immune}, whole.span};
    CHECK(std::abs(ode::effective_reproduction(dry, {2, {1, 0, 0, 0}}) - 0.5) < 1e-12);
    CHECK(ode::effective_reproduction(dry, {0, {1, 0, 0, 0}}) == 0);
}

TEST_CASE("A model of run-time size has an R0, a Jacobian and equilibria") {
    auto even = support::ring(5);
    even.parameters.beta.assign(5, 0.5);
    even.initial = {std::vector(5, 1.0), std::vector(5, 0.0)};
    CHECK(std::abs(ode::r0(even) - 2.5) < 1e-12);
    CHECK(std::abs(ode::r0_elasticities(even).beta[3] - 0.2) < 1e-7);
    CHECK(std::abs(ode::jacobian(even)("I[4]", "I[0]") - 0.05) < 1e-15);
    CHECK(std::abs(ode::equilibrium(even).eigenvalues[0].real() - 0.3) < 1e-12);
}

TEST_CASE("A model that is too large for dense matrices is refused") {
    const auto large = support::ring(10'000);
    check_throws([&] { return ode::r0(large); }, ErrorCode::limit_reached, {"not 20000"});
    check_throws([&] { return ode::equilibrium(large); }, ErrorCode::limit_reached, {"not 20000"});
    check_throws([&] { return ode::equilibria(large); }, ErrorCode::limit_reached, {"not 20000"});
    check_throws([&] { return ode::jacobian(large); }, ErrorCode::limit_reached, {"not 20000"});
}

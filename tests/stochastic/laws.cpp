#include "support/laws.hpp"
#include "support/jump_models.hpp"

#include <odelith/stochastic.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>
#include <vector>

namespace {

namespace ode = odelith;
using support::check_moments;
using support::effort;
using support::Outbreak;
using support::Population;
using support::values_of;

struct Dimerisation {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, P), (T, Q));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        flow("binding", {x.P, x.P}, x.Q, 0.001 * x.P * (x.P - 1) / 2);
        flow("splitting", x.Q, {x.P, x.P}, 0.01 * x.Q);
    }
};

struct Branching {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, people), (T, mosquitoes));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        flow("bite of a case", x.people, {x.people, x.mosquitoes}, 0.4 * x.people);
        flow("recovery", x.people, ode::outside, 0.2 * x.people);
        flow("infectious bite", ode::outside, x.people, 0.3 * x.mosquitoes);
        flow("death", x.mosquitoes, ode::outside, 0.1 * x.mosquitoes);
    }
};

/// X at the times 10 and 50.
template <class... Choices>
std::array<std::vector<double>, 2> early_and_late(const ode::Problem<Population>& problem,
                                                  std::size_t runs, const Choices&... choices) {
    const auto results =
        ode::sweep(ode::replicates(problem, runs, 1), choices..., ode::at({10, 50}));
    return {values_of(results, [](const auto& run) { return run[0].x.X; }),
            values_of(results, [](const auto& run) { return run[1].x.X; })};
}

ode::Problem<Population> population(double start, const Population::Parameters<double>& rates) {
    return {{start, 0}, rates, {0, 50}};
}

template <class... Choices>
std::vector<double> further_cases(const Choices&... choices) {
    const ode::Problem<Outbreak> household{{4, 1, 0}, {0.4, 1}, {0, 40}};
    return values_of(
        ode::sweep(ode::replicates(household, 2000 * effort, 1), choices..., ode::final_state),
        [](const auto& x) { return 4 - x.S; });
}

} // namespace

TEST_CASE("births and deaths have their exact moments") {
    const auto x =
        early_and_late(population(100, {0.1, 0.11, 0, 0, 0, 0}), 300 * effort, ode::Gillespie{});
    check_moments(x[0], 90.483741804, 13.447081334);
    check_moments(x[1], 60.653065971, 22.386771963);
}

TEST_CASE("arrivals and deaths give a Poisson law, exactly and in leaps") {
    const auto few = population(0, {0, 0.1, 1, 0, 0, 0});
    for (const auto& x : {early_and_late(few, 500 * effort, ode::Gillespie{}),
                          early_and_late(few, 500 * effort, ode::TauLeap{})}) {
        check_moments(x[0], 6.321205588, 2.514200785);
        check_moments(x[1], 9.932620530, 3.151606024);
    }
    // The steady state has no drift, which must not allow leaps so long that they oscillate.
    const auto x =
        early_and_late(population(0, {0, 0.5, 1e6, 0, 0, 0}), 8 * effort, ode::TauLeap{});
    const double early = 2e6 * (1 - std::exp(-5.0));
    check_moments(x[0], early, std::sqrt(early));
    check_moments(x[1], 2e6, std::sqrt(2e6));
}

TEST_CASE("a reaction with two inputs has its exact moments") {
    const auto runs = ode::sweep(
        ode::replicates(ode::Problem<Dimerisation>{{100, 0}, {}, {0, 50}}, 1000 * effort, 1),
        ode::at({10, 50}));
    check_moments(values_of(runs, [](const auto& run) { return run[0].x.P; }), 52.214271, 5.511760);
    check_moments(values_of(runs, [](const auto& run) { return run[1].x.P; }), 28.542298, 4.789331);
}

TEST_CASE("an outbreak in a household has Ball's final-size law") {
    support::check_law(further_cases(), {5.0 / 13, 200.0 / 1573, 40000.0 / 382239,
                                         125240000.0 / 917755839, 75601408.0 / 305918613});
}

TEST_CASE("the binomial chain has its own law, which a shorter step brings nearer") {
    support::check_law(further_cases(ode::BinomialChain{}, ode::Step{1}),
                       {0.137862, 0.065308, 0.073956, 0.156942, 0.565932});
    double mean = 0;
    const auto cases = further_cases(ode::BinomialChain{}, ode::Step{0.1});
    for (const double each : cases) {
        mean += each / static_cast<double>(cases.size());
    }
    CHECK(std::abs(mean - 1.854469) < 3 * 1.7 / std::sqrt(static_cast<double>(cases.size())));
}

TEST_CASE("competing exits of the chain are multinomial at any step") {
    const double start = GENERATE(30.0, 1e6);
    const auto runs =
        ode::sweep(ode::replicates(population(start, {0, 0.06, 0, 0, 0.02, 0}), 500 * effort, 1),
                   ode::BinomialChain{}, ode::Step{10}, ode::at({10, 50}));
    const auto check_binomial = [&](const std::vector<double>& values, double chance) {
        check_moments(values, start * chance, std::sqrt(start * chance * (1 - chance)));
    };
    check_binomial(values_of(runs, [](const auto& run) { return run[0].x.X; }), std::exp(-0.8));
    check_binomial(values_of(runs, [](const auto& run) { return run[1].x.gone; }),
                   (1 - std::exp(-4.0)) / 4);
}

TEST_CASE("a rate that starts at 0 and changes with time is followed") {
    for (const double scale : {1.0, 1000.0}) {
        auto problem = population(0, {0, 0.1, scale, 1, 0, 0});
        problem.span.end = 15;
        const auto read = [](const auto& run) { return run[0].x.X; };
        const auto runs = ode::replicates(problem, (scale == 1 ? 200 : 20) * effort, 1);
        const double mean = 8.070866871 * scale;
        check_moments(scale == 1
                          ? values_of(ode::sweep(runs, ode::Gillespie{}, ode::at({15, 15})), read)
                          : values_of(ode::sweep(runs, ode::TauLeap{}, ode::at({15, 15})), read),
                      mean, std::sqrt(mean));
    }
}

TEST_CASE("frequent events follow a rate that changes slowly") {
    // Poisson, with the integral of 4e4 (1 + cos(pi t / 5) / 2) as its mean.
    const ode::Problem<Population> problem{{0, 0}, {0, 0, 4e4, -0.5, 0, 0}, {0, 0.25}};
    const double mean = 4e4 * (0.25 + (2.5 / std::numbers::pi * std::sin(std::numbers::pi / 20)));
    const auto runs =
        ode::sweep(ode::replicates(problem, 4 * support::effort, 1), ode::at({0.25, 0.25}));
    check_moments(values_of(runs, [](const auto& run) { return run[0].x.X; }), mean,
                  std::sqrt(mean));
}

TEST_CASE("the chance of a large outbreak is that of the branching process") {
    const auto infected = [](const Branching::State<double>& x) { return x.people + x.mosquitoes; };
    for (const auto& [people, chance] : {std::pair(1.0, 5.0 / 9), std::pair(0.0, 5.0 / 8)}) {
        const ode::Problem<Branching> problem{{people, 1 - people}, {}, {0, 1000}};
        const auto found =
            ode::outbreak_chance(ode::replicates(problem, 1000 * effort, 1), infected, 25);
        const double error = std::sqrt(chance * (1 - chance) / static_cast<double>(found.runs));
        CHECK(std::abs(found.chance - chance) < 3 * error);
        CHECK(found.high - found.low == Approx(2 * 1.96 * error).epsilon(0.02));
    }
}

TEST_CASE("the mean of a large population follows the differential equation") {
    const ode::Problem<Outbreak> city{{99'000'000, 1'000'000, 0}, {3e-9, 0.1}, {0, 30}};
    const double expected = 0.2900243 * 1e8; // by SciPy
    CHECK(ode::summarise(ode::replicates(city, 20, 1), "I", std::array{30.0}, ode::TauLeap{})
              .mean()[0] == Approx(expected).epsilon(5e-4));
    const ode::Problem<Outbreak> town{{19'800, 200, 0}, {1.5e-5, 0.1}, {0, 30}};
    CHECK(ode::summarise(ode::replicates(town, 16, 1), "I", std::array{30.0}).mean()[0] ==
          Approx(0.2900243 * 20'000).epsilon(0.01));
}

#include "support/checks.hpp"
#include "support/jump_models.hpp"

#include <odelith/stochastic.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace {

namespace ode = odelith;
using ode::ErrorCode;
using support::check_fails;
using support::Outbreak;
using support::Population;

const ode::Problem<Outbreak> village{{190, 10, 0}, {0.0015, 0.1}, {0, 120}};
const std::vector<double> days{0, 0.3, 20, 20, 45.1, 120};

/// Patches of run-time number, which take the sampler's other path.
struct Patches {
    template <class T>
    using Patch = Outbreak::State<T>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<Patch<T>>, patches));
    };
    template <class T>
    using Parameters = Outbreak::Parameters<T>;

    template <class T>
    static void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) {
        for (const Patch<T>& patch : x.patches) {
            Outbreak::flows(t, patch, p, flow);
        }
    }
};

template <class P, class... Choices>
void check_sweep_as_alone(const P& problem, const Choices&... choices) {
    const auto members = ode::replicates(problem, 45, 3);
    const auto runs = ode::sweep(members, choices..., ode::at(days), ode::Threads{2});
    for (std::size_t i = 0; i < runs.size(); ++i) {
        const auto alone = ode::solve(members[i], choices..., ode::at(days));
        REQUIRE(runs[i].value().size() == days.size());
        CHECK(runs[i].statistics() == alone.statistics());
        for (std::size_t k = 0; k < days.size(); ++k) {
            REQUIRE(ode::flatten(runs[i].value()[k].x) == ode::flatten(alone[k].x));
        }
    }
    CHECK(ode::flatten(runs[0].value()[4].x) != ode::flatten(runs[1].value()[4].x));
}

template <class... Choices>
auto try_population(double start, const Population::Parameters<double>& rates,
                    const Choices&... choices) {
    return ode::try_solve(ode::stochastic(ode::Problem<Population>{{start, 0}, rates, {0, 50}}, 1),
                          choices..., ode::Limits{.steps = 20'000}, ode::final_state);
}

template <class... Choices>
void check_refusals(const Choices&... choices) {
    check_fails(try_population(0.5, {}, choices...), ErrorCode::invalid_input,
                {"X is 0.5", "\"birth\"", "whole"});
    check_fails(try_population(-1, {}, choices...), ErrorCode::invalid_input, {"X is -1"});
    check_fails(try_population(5, {0, 0, -1, 0, 0, 0}, choices...), ErrorCode::negative,
                {"\"arrival\" is -1"});
    check_fails(try_population(5, {0, 0, 0.01, 1.5, 0, 0}, choices...), ErrorCode::negative,
                {"\"arrival\""});
    check_fails(try_population(5, {0, 1e308, 0, 0, 0, 0}, choices...), ErrorCode::non_finite,
                {"\"death\" is inf"});
    check_fails(try_population(5, {0, 0, 0, 0, 0, 2}, choices...), ErrorCode::negative,
                {"\"harvest\"", "X, which is empty"});
    check_fails(try_population(5, {9, 0.1, 0, 0, 0, 0}, choices...), ErrorCode::limit_reached,
                {"\"birth\""});
}

} // namespace

TEST_CASE("a run is the same on lanes and threads as alone") {
    check_sweep_as_alone(village, ode::Gillespie{});
    check_sweep_as_alone(village, ode::BinomialChain{}, ode::Step{0.1});
    const ode::Problem<Outbreak> city{{99'000, 1000, 0}, {3e-6, 0.1}, {0, 120}};
    check_sweep_as_alone(city, ode::BinomialChain{}, ode::Step{0.7});
    const ode::Problem<Patches> patches{{{{90, 10, 0}, {50, 5, 0}}}, {0.003, 0.1}, {0, 120}};
    check_sweep_as_alone(patches, ode::Gillespie{});
}

TEST_CASE("every way to read a run gives the same one") {
    const auto problem = ode::stochastic(village, 5);
    const auto run = ode::solve(problem);
    CHECK(run.size() == run.statistics().steps + 2);
    for (std::size_t k = 1; k + 1 < run.size(); ++k) {
        REQUIRE(run[k].t > run[k - 1].t);
        REQUIRE(std::abs(run[k].x.I - run[k - 1].x.I) == 1);
        REQUIRE(run[k].x.S + run[k].x.I + run[k].x.R == 200);
    }
    const auto sampled = ode::solve(problem, ode::at(days));
    ode::Integrator integrator(problem);
    for (const auto& [t, x] : sampled) {
        CHECK(ode::flatten(run(t)) == ode::flatten(x));
        CHECK(ode::flatten(integrator.advance_to(t)) == ode::flatten(x));
    }
    const auto as_patch = ode::stochastic(
        ode::Problem<Patches>{{{village.initial}}, village.parameters, village.span}, 5);
    CHECK(ode::solve(as_patch, ode::at(days))[4].x.patches[0].S == sampled[4].x.S);
    CHECK(ode::solve(ode::stochastic(village, 6))[1].t != run[1].t);
}

TEST_CASE("events fire at the jump that reaches their level, or at their time") {
    const auto problem = ode::stochastic(village, 5);
    const auto whole = ode::solve(problem);
    const auto run = ode::solve(
        problem, ode::event([](const auto& x) { return x.R - 30; }, ode::Crossing::rising),
        ode::event([](double t, const auto& /*x*/) { return t - 12.5; }),
        ode::event([](const auto& x) { return x.I - 2; }, ode::Crossing::falling).end_run());
    REQUIRE(run.events().size() == 3);
    for (const auto& [event, t, x] : run.events()) {
        CHECK(ode::flatten(whole(t)) == ode::flatten(x));
        CHECK((event == 0   ? x.R == 30 && whole(t - 1e-9).R == 29
               : event == 1 ? t == Approx(12.5)
                            : x.I == 2 && whole(t - 1e-9).I == 3));
    }
    CHECK(run.back().t == run.events().back().t);
    CHECK(run.back().x.I == 2);
}

TEST_CASE("actions change a run from their time on, and must leave whole numbers") {
    const auto with_share = [](double kept) {
        return ode::try_solve(ode::stochastic(village, 5),
                              ode::action(10.0, [=](double, auto& x, auto& p) {
                                  x.R += kept;
                                  p.beta = 0;
                              }));
    };
    const auto run = with_share(1000).value();
    CHECK(run(10).R > 999);
    CHECK(run.back().x.S == run(10).S);
    CHECK(run(9.999).S == ode::solve(ode::stochastic(village, 5))(9.999).S);
    check_fails(with_share(0.25), ErrorCode::invalid_input, {"R is", "t = 10", "whole"});
}

TEST_CASE("a state that is set must be in whole numbers, also at the end of the span") {
    ode::Integrator integrator(ode::stochastic(village, 5));
    CHECK_FALSE(integrator.try_set_state({0, 0.5, 0}));
    const auto& end = integrator.advance_to(120);
    CHECK(end.S + end.I + end.R == 200);
    CHECK_FALSE(integrator.try_set_state({0, -5, 0}));
}

TEST_CASE("an event within a leap loses none of it") {
    const ode::Problem<Population> decay{{1e8, 0}, {0, 1, 0, 0, 0, 0}, {0, 1}};
    const auto run = ode::solve(ode::stochastic(decay, 1), ode::TauLeap{},
                                ode::event([](double t, const auto& /*x*/) {
                                    return std::sin(300 * t);
                                }).then([](auto& x) { x.gone += 1; }));
    CHECK(run.back().x.gone == 95);
    CHECK(run.back().x.X == Approx(1e8 * std::exp(-1.0)).epsilon(6e-4));
    for (const auto& [event, t, x] : run.events()) {
        REQUIRE(x.X == Approx(1e8 * std::exp(-t)).epsilon(6e-4));
    }
}

TEST_CASE("an action can make an outbreak large") {
    const ode::Problem<Population> decay{{0, 0}, {0, 1, 0, 0, 0, 0}, {0, 9}};
    const auto arrival = ode::action(0.5, [](auto& x) { x.X += 20; });
    CHECK(ode::outbreak_chance(ode::replicates(decay, 10, 1), "X", 20, arrival).chance == 1);
    CHECK(ode::outbreak_chance(ode::replicates(decay, 10, 1), "X", 21, arrival).chance == 0);
}

TEST_CASE("waits that are shorter than the rounding of a late time still add up") {
    const ode::Problem<Outbreak> late{{0, 1e4, 0}, {0, 1}, {1e13, 1e13 + 1}};
    const std::vector<double> end{late.span.end};
    const double deviation = std::sqrt(1e4 * std::exp(-1.0) * (1 - std::exp(-1.0)));
    const auto is_right = Approx(1e4 * std::exp(-1.0)).margin(4 * deviation);
    CHECK(ode::solve(ode::stochastic(late, 1)).back().x.I == is_right);
    for (const auto& run :
         ode::sweep(ode::replicates(late, 3, 1), ode::Gillespie{}, ode::at(end))) {
        CHECK(run.value()[0].x.I == is_right);
    }
}

TEST_CASE("the chain holds its state between steps, and loses no time to a change within one") {
    const ode::Problem<Population> decay{{1e12, 0}, {0, 0.5, 0, 0, 0, 0}, {0, 1}};
    const auto run = ode::solve(ode::stochastic(decay, 1), ode::BinomialChain{}, ode::Step{0.1});
    CHECK(run(0.29).X == run[2].x.X);
    CHECK(run(0.3).X == run[3].x.X);
    ode::Integrator integrator(ode::stochastic(decay, 1), ode::BinomialChain{}, ode::Step{0.1});
    for (int k = 1; k <= 20; ++k) {
        integrator.advance_to(k / 20.0);
        integrator.set_parameters(decay.parameters);
    }
    CHECK(integrator.state().X == Approx(1e12 * std::exp(-0.5)).epsilon(1e-5));
}

TEST_CASE("leaps never take a count below 0, however coarse they are") {
    const ode::Problem<Outbreak> fast{{300, 40, 0}, {0.05, 3}, {0, 10}};
    for (const auto& member : ode::replicates(fast, 100, 1)) {
        const auto run = ode::solve(member, ode::TauLeap{0.5});
        CHECK(run.statistics().steps < 320);
        for (const auto& [t, x] : run) {
            REQUIRE((x.S >= 0 && x.I >= 0 && x.S + x.I + x.R == 340));
        }
    }
    check_fails(ode::try_solve(ode::stochastic(fast, 1), ode::TauLeap{0}), ErrorCode::invalid_input,
                {"epsilon"});
}

TEST_CASE("unfit counts and rates are refused with the name of the flow") {
    check_refusals(ode::Gillespie{});
    check_refusals(ode::TauLeap{});
    check_refusals(ode::BinomialChain{}, ode::Step{0.5});

    auto backward = village;
    backward.span = {10, 0};
    check_fails(ode::try_solve(ode::stochastic(backward, 1)), ErrorCode::invalid_input,
                {"backward"});
    check_fails(ode::try_solve(ode::stochastic(village, 1), ode::Tolerance{1e-3}),
                ErrorCode::invalid_input, {"no tolerance"});

    std::vector members(20, ode::stochastic(village, 1));
    members[7].parameters.gamma = -1;
    const auto runs = ode::sweep(members, ode::Gillespie{}, ode::at(days));
    check_fails(runs[7], ErrorCode::negative, {"\"recovery\""});
    CHECK(runs[8].ok());
}

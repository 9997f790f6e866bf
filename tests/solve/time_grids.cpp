#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <array>
#include <cmath>
#include <list>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Step;
using support::decay;
using Adams = ode::AdamsBashforthMoulton<4>;

TEMPLATE_TEST_CASE("Steps end exactly at the end of the span", "", ode::Rk4, Adams) {
    const auto solve = [](double end, double step) {
        return ode::solve(decay(end), TestType{}, Step{step});
    };
    CHECK(solve(0.3, 0.1).size() == 4);
    CHECK(solve(0.3, 0.1).back().t == 0.3);
    CHECK(solve(1, 0.1).statistics().steps == 10);
    CHECK(solve(1, 1).size() == 2);
    CHECK(solve(1, 7).size() == 2);
    CHECK(solve(1, 7).back().t == 1);
    CHECK(solve(1 + 1e-9, 0.1).statistics().steps == 11);
    for (int steps = 1; steps < 200; ++steps) {
        REQUIRE(solve(0.7, 0.7 / steps).size() == static_cast<std::size_t>(steps) + 1);
        REQUIRE(solve(0.1 * steps, 0.1).size() == static_cast<std::size_t>(steps) + 1);
    }
}

TEMPLATE_TEST_CASE("A backward run stays inside its span", "", ode::Rk4, Adams) {
    const auto guarded = [](double t, double y) { return t >= 0 && t <= 1 ? -y : support::nan; };
    const auto problem = support::equation(guarded, std::exp(-1.0), {1, 0});
    const auto run = ode::solve(problem, TestType{}, Step{0.3});
    REQUIRE(run.size() == 5);
    CHECK(std::abs(run[3].t - 0.1) < 1e-15);
    CHECK(run[4].t == 0);
    CHECK(std::abs(run[4].x.y - 1) < 1e-4);
    CHECK(std::abs(run(0.5).y - std::exp(-0.5)) < 1e-4);
    for (int steps = 1; steps < 100; ++steps) {
        REQUIRE(ode::try_solve(problem, TestType{}, Step{1.0 / steps}, ode::final_state).ok());
    }
}

TEST_CASE("An empty span gives the initial state") {
    auto problem = decay(5);
    problem.span.start = 5;
    const auto run = ode::solve(problem, Adams{}, Step{0.1});
    REQUIRE(run.size() == 1);
    CHECK(run(5).y == 1);
    CHECK(run.statistics() == ode::Statistics{});
    CHECK(ode::solve(ode::caputo(problem, 0.5), ode::FractionalAbm<>{}, Step{0.1}).size() == 1);
}

TEST_CASE("Output times may repeat, and do not change the steps") {
    const auto run = ode::solve(decay(2), ode::Rk4{}, Step{0.3}, ode::at({0.0, 0.0, 2.0, 2.0}));
    REQUIRE(run.size() == 4);
    CHECK(run[1].x.y == 1);
    CHECK(run.statistics().steps == 7);
    CHECK(std::abs(run[3].x.y - std::exp(-2.0)) < 3e-5);
    CHECK(ode::solve(decay(2), ode::Rk4{}, Step{0.3}, ode::at(std::list{1, 2})).size() == 2);
    CHECK(ode::solve(decay(2), ode::Rk4{}, Step{0.3}, ode::at(std::vector<double>{})).empty());
    CHECK(ode::solve(decay(0.3), ode::Rk4{}, Step{0.3}, ode::at({3 * 0.1}))[0].t == 0.3);
    support::check_throws([&] { return run(1.0); }, ErrorCode::invalid_time, {"at(times)"});
}

TEST_CASE("Output times out of order or outside the span are named") {
    const auto solve = [](const std::vector<double>& times) {
        return ode::try_solve(decay(2), ode::Rk4{}, Step{0.1}, ode::at(times));
    };
    support::check_fails(solve({0, 2, 1}), ErrorCode::invalid_time, {"time 1 follows 2"});
    support::check_fails(solve({2.5}), ErrorCode::invalid_time, {"2.5", "outside"});
    support::check_fails(solve({support::nan}), ErrorCode::invalid_time, {"nan"});
}

TEMPLATE_TEST_CASE("Interpolation has the accuracy of the steps", "", ode::Rk4, Adams,
                   ode::AdamsBashforth<7>) {
    const auto run = ode::solve(support::spiral(2), TestType{}, Step{0.02});
    double at_steps = 0;
    double between = 0;
    for (std::size_t i = 1; i < run.size(); ++i) {
        const double t = run[i].t - 0.007;
        at_steps =
            ode::max(at_steps, support::distance(run[i].x, support::Spiral::exact(run[i].t)));
        between = ode::max(between, support::distance(run(t), support::Spiral::exact(t)));
    }
    CHECK(between < 1.1 * at_steps);
    support::check_throws([&] { return run(2.1); }, ErrorCode::invalid_time, {"2.1", "outside"});
}

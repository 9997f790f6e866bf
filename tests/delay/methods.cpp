#include "support/checks.hpp"
#include "support/delay_models.hpp"

#include <odelith/delay.hpp>

#include <cmath>
#include <numbers>

namespace {

namespace ode = odelith;
using support::delayed_decay;
using support::delayed_decay_at;
using support::lagged;
using Past = support::Lagged::Past;

double no_history(double /*t*/) { return 0; }

template <class Run, class Exact>
double largest_error(const Run& run, const Exact& exact) {
    double largest = 0;
    for (int k = 0; k <= 97; ++k) {
        const double t = run.front().t + ((run.back().t - run.front().t) * k / 97);
        largest = ode::max(largest, std::abs(run(t).y - exact(t)) / (1 + std::abs(exact(t))));
    }
    return largest;
}

/// Neves's y' = 1 - y(exp(1 - 1/t)), whose lag vanishes at t = 1.
auto vanishing_lag() {
    return lagged([](double t, double, double,
                     const Past& past) { return 1 - past(t - std::exp(1 - (1 / t))); },
                  std::log(0.1), 0, {0.1, 10}, [](double t) { return std::log(t); });
}

/// y' = 1 + y(y - 3), where the history drops from 1 to the start of 0. The delayed time meets that
/// jump at t = 1.5, and the kink that this leaves at 1.5 + ln 4 / 2.
auto state_meets_jump() {
    return lagged(
        [](double t, double y, double, const Past& past) { return 1 + past(t - (y - 3)); }, 0, 0,
        {0, 2.1});
}

double state_meets_jump_at(double t) {
    return t < 1.5 ? 2 * t : 2.5 + (std::exp(2 * (t - 1.5)) / 2);
}

/// Runs problems of each kind of lag, and gives the largest error.
template <class... Choices>
void check_every_lag(double bound, const Choices&... choices) {
    const auto check = [&](const char* name, const auto& problem, const auto& exact) {
        const auto run = ode::solve(problem, choices...);
        INFO(name << ": " << (run.warnings().empty() ? "" : run.warnings()[0].message));
        CHECK(largest_error(run, exact) < bound);
        CHECK(run.warnings().empty());
    };
    check("constant", delayed_decay(1, 10), [](double t) { return delayed_decay_at(t, 1); });
    check("another history", delayed_decay(0.7, 5, no_history),
          [](double t) { return delayed_decay_at(t - 0.7, 0.7); });
    check("short", delayed_decay(0.01, 5), [](double t) { return delayed_decay_at(t, 0.01); });
    check("none", delayed_decay(0, 5), [](double t) { return std::exp(-t); });
    check("by state", support::state_dependent_lag(), support::state_dependent_lag_at);
    check("across a jump", state_meets_jump(), state_meets_jump_at);
    check("vanishing", vanishing_lag(), [](double t) { return std::log(t); });
}

template <class Method>
void check_order(double h) {
    const auto seen = [&](const auto& problem, const auto& exact) {
        const auto error = [&](double step) {
            return largest_error(ode::solve(problem, Method{}, ode::Step{step}), exact);
        };
        return std::log2(error(h) / error(h / 4)) / 2;
    };
    const double lag = std::numbers::sqrt2 / 2;
    CHECK(seen(delayed_decay(lag, 8, no_history),
               [&](double t) { return delayed_decay_at(t - lag, lag); }) > Method::order - 0.4);
    CHECK(seen(delayed_decay(0.001, 3), [](double t) { return delayed_decay_at(t, 0.001); }) >
          Method::order - 0.4);
    CHECK(seen(support::state_dependent_lag(), support::state_dependent_lag_at) >
          Method::order - 0.4);
}

TEST_CASE("The default solves delay equations to their exact values") {
    const auto run = ode::solve(delayed_decay(1, 10));
    CHECK(std::abs(run(5).y - (19.0 / 120)) < 1e-8);
    CHECK(std::abs(run(10).y - (10493.0 / 518400)) < 1e-8);
    CHECK(std::abs(ode::solve(delayed_decay(1, 5, no_history))(5).y - (5.0 / 24)) < 1e-8);
    const auto short_lag = ode::solve(delayed_decay(0.01, 5));
    CHECK(std::abs((short_lag(5).y / 0.006404770135103614) - 1) < 1e-7);
    CHECK(short_lag.size() < 100);
    check_every_lag(1e-7);
    check_every_lag(1e-11, ode::Tolerance{1e-12, 1e-14});
}

TEST_CASE("Pairs, stiff methods and multistep methods take every kind of lag") {
    const ode::Tolerance tolerance{1e-9, 1e-11};
    check_every_lag(1e-7, ode::Tsitouras5{}, tolerance);
    check_every_lag(1e-7, ode::Rodas5{}, tolerance);
    check_every_lag(1e-6, ode::VariableBdf{}, tolerance);
    check_every_lag(1e-6, ode::Rk4{}, ode::Step{0.007});
}

TEST_CASE("A fixed step keeps its order, though it divides no lag") {
    check_order<ode::Rk4>(0.11);
    check_order<ode::AdamsBashforthMoulton<5>>(0.047);
    check_order<ode::BackwardEuler>(0.013);
}

TEST_CASE("A stiff delay equation takes long steps") {
    for (const double lag : {1.0, 1e-7}) {
        for (const double share : {0.5, lag < 1 ? 1.0 : 0.0}) { // of the stiff term that is delayed
            const auto problem = lagged(
                [share](double t, double y, double own, const Past& past) {
                    return -std::sin(t) - (1e5 * ((share * (past(own) - std::cos(t - own))) +
                                                  ((1.1 - share) * (y - std::cos(t)))));
                },
                1, lag, {0, 20}, [](double t) { return std::cos(t); });
            const auto run = ode::solve(problem);
            CAPTURE(lag, share);
            CHECK(largest_error(run, [](double t) { return std::cos(t); }) < 1e-6);
            CHECK(run.size() < 3000);
        }
    }
}

TEST_CASE("A delayed time may go back across a jump") {
    // The delayed time is below 0, where y is 1, just while sin 3t is. Otherwise y is 0 there.
    const auto problem =
        lagged([](double t, double, double,
                  const Past& past) { return t < 1 ? 0 : past(t - (std::sin(3 * t) / 2)); },
               0, 0, {0, 2 * std::numbers::pi});
    const double sum = std::numbers::pi;
    CHECK(std::abs(ode::solve(problem).back().x.y - sum) < 1e-9);
    CHECK(std::abs(ode::solve(problem, ode::Rk4{}, ode::Step{0.1}).back().x.y - sum) < 1e-9);
}

TEST_CASE("Caputo problems take delays") {
    const auto first = ode::caputo(delayed_decay(1, 5), 0.5);
    const auto run = ode::solve(first);
    CHECK(std::abs(run(2).y - 0.40423087839427) < 1e-7);
    CHECK(std::abs(run(5).y - 0.26714627153101) < 1e-7);
    CHECK(run.warnings().empty());
    CHECK(largest_error(ode::solve(ode::caputo(delayed_decay(0.03, 1), 0.7)),
                        [](double t) { return delayed_decay_at(t, 0.03, 0.7); }) < 1e-7);

    const auto damped = ode::caputo(
        lagged([](double, double y, double lag, const Past& past) { return -y - (past(lag) / 2); },
               1, 1, {0, 5}),
        0.8);
    CHECK(std::abs(ode::solve(damped)(5).y - 0.043273652859075) < 1e-8);

    const auto quadratic = ode::caputo(lagged(
                                           [](double t, double y, double lag, const Past& past) {
                                               return (2 * std::pow(t, 1.5) / std::tgamma(2.5)) -
                                                      (std::sqrt(t) / std::tgamma(1.5)) + t - 0.75 -
                                                      y + past(lag);
                                           },
                                           0, 0.5, {0, 2}, [](double t) { return (t * t) - t; }),
                                       0.5);
    CHECK(std::abs(ode::solve(quadratic)(2).y - 2) < 1e-7);

    const auto error = [&](double h) {
        return std::abs(ode::solve(first, ode::FractionalAbm<>{}, ode::Step{h})(3).y -
                        0.29333717432465);
    };
    CHECK(error(0.003) < 1e-4);
    CHECK(error(0.012) > 7 * error(0.003)); // order 1.5
}

} // namespace

#include "support/checks.hpp"
#include "support/flat_model.hpp"
#include "support/models.hpp"

#include <odelith/ensemble.hpp>

#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace ode = odelith;
using ode::Step;
using ode::Tolerance;
using ode::WarningCode;
using ode::models::Sir;
using support::equations;
using support::Row;
using support::warns;

namespace {

/// Hosts and mosquitoes, whose bites stop from day 20 to `reopening`.
auto host_vector(double reopening, double imports = 0) {
    return equations(
        [=](double t, Row x) {
            const double bites = t > 20 && t < reopening ? 0 : 1;
            return Row{-bites * 2 * x[0] * x[2],
                       (bites * 2 * x[0] * x[2]) - (0.3 * x[1]) + (t > 300 ? imports : 0),
                       (bites * 0.1 * x[1]) - (0.3 * x[2])};
        },
        {1, 1e-3}, {0, 600});
}

void take_copy(Sir::State<double> x) { x.susceptible *= 0.1; }

} // namespace

TEMPLATE_TEST_CASE("Growth from under the user's absolute tolerance has a warning", "",
                   ode::Tsitouras5, ode::Rodas5) {
    const auto solve = [](const auto& problem, double reopening, double absolute) {
        return ode::solve(problem, TestType{}, Tolerance{1e-6, absolute},
                          ode::stops({20.0, reopening, 300.0}), ode::non_negative);
    };
    const auto doubtful = solve(host_vector(200), 200, 1e-9);
    REQUIRE(warns(doubtful, WarningCode::below_tolerance));
    CHECK(doubtful.warnings().back().message.find("1e-09") != std::string::npos);
    CHECK(solve(host_vector(200), 200, 1e-40).warnings().empty());
    CHECK(solve(host_vector(700), 700, 1e-9).warnings().empty());
    CHECK(solve(host_vector(700, 1e-3), 700, 1e-9).warnings().empty());
}

TEST_CASE("Growth is seen where a value was cut off at 0, and one step passes its season") {
    for (const double depth : {0.2, 1.0, 3.0}) {
        const auto dip = equations(
            [=](double t, Row x) { return Row{-depth * std::sin(t / 58) * x[0]}; }, {1}, {0, 365});
        CHECK(warns(ode::solve(dip, ode::Tsitouras5{}, Tolerance{1e-6, 1e-6}, ode::non_negative),
                    WarningCode::below_tolerance));
    }
}

TEST_CASE("A fixed step that overshoots 0 has a warning, unless the model goes there") {
    const auto euler = [](const auto& problem, double h) {
        return ode::try_solve(problem, ode::Euler{}, Step{h});
    };
    // Steps of 1.5 are stable, and halve the value with a change of sign.
    const auto decay = equations([](double /*t*/, Row x) { return Row{-x[0]}; }, {1}, {0, 150});
    REQUIRE(warns(euler(decay, 1.5), WarningCode::negative));
    CHECK(euler(decay, 1.5).warnings()[0].message.starts_with("x[0] is -0.5 at t = 1.5"));
    CHECK(euler(decay, 0.9).warnings().empty());

    const auto regrowth = equations(
        [](double t, Row x) { return Row{t < 1 ? -1.5 * x[0] : 0.01 * x[0]}; }, {1}, {0, 100});
    CHECK(warns(ode::try_solve(regrowth, ode::Euler{}, Step{1}, ode::final_state),
                WarningCode::negative));

    const auto lorenz = [](double /*t*/, Row x) {
        return Row{10 * (x[1] - x[0]), (x[0] * (28 - x[2])) - x[1], (x[0] * x[1]) - (2.7 * x[2])};
    };
    const auto spill = [](double t, Row) { return Row{t > 3 && t < 3.05 ? -100.0 : 0}; };
    for (const auto& problem :
         {equations(lorenz, {1, 1, 1}, {0, 10}), equations(spill, {1}, {0, 100})}) {
        CHECK(euler(problem, 0.001).warnings().empty());
        CHECK(ode::try_solve(problem, ode::Euler{}, Step{0.001}, ode::final_state)
                  .warnings()
                  .empty());
    }
}

TEST_CASE("A value below 0 has a warning only if the model did not take it there") {
    const auto solve = [](const auto& problem) {
        return ode::try_solve(problem, ode::Tsitouras5{}, Tolerance{1e-4, 1e-6});
    };
    const auto overshot = solve(equations(
        [](double /*t*/, Row x) { return Row{1, -1e6 * x[1] / (x[1] + 1)}; }, {0, 1e8}, {0, 365}));
    REQUIRE(overshot.reached().x.x[1] < 0);
    REQUIRE(warns(overshot, WarningCode::negative));
    CHECK(overshot.warnings()[0].message.starts_with("x[1] is -"));
    CHECK(overshot.warnings() == overshot.value().warnings());
    CHECK(solve(equations([](double /*t*/, Row x) { return Row{x[1], -1 - x[0], x[0]}; }, {},
                          {0, 300}))
              .warnings()
              .empty());
}

TEST_CASE("A fixed step has a warning from the edge of its stability region on") {
    // The limits on the real axis are 2, 2.785, 0.3 and 6, and that of RK4 on the imaginary 2.828.
    const auto limit_is = [](const auto& problem, const auto& method, double limit) {
        const auto unstable = [&](double h) {
            auto longer = problem;
            longer.span.end = 400 * h;
            return warns(ode::try_solve(longer, method, Step{h}, ode::final_state),
                         WarningCode::unstable_step);
        };
        return !unstable(0.1 * limit) && !unstable(0.97 * limit) && unstable(1.03 * limit);
    };
    const auto decay = equations(
        [](double /*t*/, Row x) { return Row{1 - x[0], x[0] - (0.01 * x[1])}; }, {2}, {0, 1});
    CHECK(limit_is(decay, ode::Euler{}, 2));
    CHECK(limit_is(decay, ode::Rk4{}, 2.785));
    CHECK(limit_is(decay, ode::AdamsBashforth<4>{}, 0.3));
    CHECK(limit_is(decay, ode::LinearMultistep<ode::adams_moulton<3>, ode::Rk4>{}, 6));
    CHECK(limit_is(
        equations([](double /*t*/, Row x) { return Row{10 * x[1], -0.1 * x[0]}; }, {1}, {0, 1}),
        ode::Rk4{}, 2.828));
    // For the fractional predictor-corrector, h^order may reach Gamma(order + 2).
    CHECK(limit_is(ode::caputo(support::decay(1), 0.5), ode::FractionalAbm<>{},
                   std::pow(std::tgamma(2.5), 2)));

    CHECK(warns(ode::solve(Sir::outbreak(), ode::Euler{}, Step{20}), WarningCode::unstable_step));
    CHECK(ode::solve(Sir::outbreak(), ode::Euler{}, Step{2}).warnings().empty());
    ode::Integrator integrator(Sir::outbreak(), ode::Euler{}, Step{20});
    CHECK(integrator.warnings().empty());
    integrator.advance_to(100);
    CHECK(warns(integrator, WarningCode::unstable_step));
}

TEST_CASE("A fixed step that settles on a false equilibrium or cycle has a warning") {
    const auto logistic = [](double rate, double end) {
        return equations([=](double /*t*/, Row x) { return Row{rate * x[0] * (1 - x[0]), 1}; },
                         {0.01}, {0, end});
    };
    for (const double end : {30, 32, 33, 160}) {
        CAPTURE(end);
        const auto stalled = ode::solve(logistic(2.9, end), ode::Rk4{}, Step{1});
        REQUIRE(stalled.back().x.x[0] < 0.9);
        CHECK(warns(stalled, WarningCode::unstable_step));
        CHECK(warns(ode::solve(logistic(2.2, end), ode::Midpoint{}, Step{1}),
                    WarningCode::unstable_step));
        for (const double rate : {2.1, 2.2, 2.3, 2.4}) {
            CHECK(warns(ode::solve(logistic(rate, end), ode::Euler{}, Step{1}),
                        WarningCode::unstable_step));
        }
        CHECK(ode::solve(logistic(2.5, end), ode::Rk4{}, Step{1}).warnings().empty());
    }
}

TEST_CASE("An action that can only have changed a copy has a warning") {
    using State = Sir::State<double>;
    using Parameters = Sir::Parameters<double>;
    const auto idle = [](auto act) {
        ode::detail::Warnings warnings;
        auto problem = Sir::outbreak();
        ode::detail::call_action(act, 1.0, problem.initial, problem.parameters, warnings);
        return warnings.has(WarningCode::action_without_effect);
    };
    CHECK(idle([](State x) { x.susceptible *= 0.1; }));
    CHECK(idle(&take_copy));
    CHECK(idle(std::function<void(State)>(take_copy)));
    CHECK(idle([](const auto& /*t*/, auto x) { x.susceptible *= 0.1; }));
    CHECK(idle([](double /*t*/, auto& /*x*/, auto p) { p.recovery *= 2; }));
    CHECK(idle([](auto /*t*/, const auto& /*x*/, Parameters p) { p.recovery *= 2; }));
    CHECK(idle([](double /*t*/, auto x, const auto& p) { x.susceptible *= p.recovery; }));
    CHECK_FALSE(idle([](double /*t*/, auto x, auto& p) { p.recovery = x.susceptible; }));
    CHECK_FALSE(idle([](double /*t*/, const auto& /*x*/, auto& p) { p.recovery *= 1; }));
    CHECK_FALSE(idle([](const auto& /*x*/) {}));
    CHECK_FALSE(idle([](auto&& x) { x.susceptible *= 1; }));
    CHECK(warns(ode::solve(Sir::outbreak(), ode::Euler{}, Step{1},
                           ode::action(10.0, [](auto x) { x.susceptible *= 0.1; })),
                WarningCode::action_without_effect));
}

TEST_CASE("A span of one number has a warning, and a time is not taken for an index") {
    auto problem = Sir::outbreak();
    problem.span = {5};
    CHECK(warns(ode::solve(problem, ode::Euler{}, Step{1}), WarningCode::span_without_end));
    problem.span = {5, 0};
    const auto run = ode::solve(problem, ode::Euler{}, Step{1});
    CHECK(run.warnings().empty());
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    CHECK(run[2.0].t == 3);
    support::check_throws([&] { return run[2.5]; }, ode::ErrorCode::invalid_input, {"run(2.5)"});
#pragma GCC diagnostic pop
}

TEST_CASE("Members of a sweep have the warnings of single solves, and a summary counts them") {
    std::vector<ode::Problem<support::Dip>> dips;
    std::vector<ode::Problem<support::Decay>> decays;
    for (int i = 0; i < 40; ++i) {
        dips.push_back({{1}, {i % 4 == 1 ? -30.0 : -2.0}, {0, 6}});
        decays.push_back(support::decay(50, i % 4 == 1 ? 3 : 0.5));
    }
    decays[2].span = {-5};
    const auto adaptive = ode::sweep(dips, ode::Tsitouras5{}, ode::final_state);
    const auto fixed = ode::sweep(decays, ode::Rk4{}, Step{1}, ode::final_state);
    for (std::size_t i = 0; i < 40; ++i) {
        INFO(i);
        CHECK(warns(adaptive[i], WarningCode::below_tolerance) == (i % 4 == 1));
        CHECK(warns(fixed[i], WarningCode::unstable_step) == (i % 4 == 1));
        CHECK(warns(fixed[i], WarningCode::span_without_end) == (i == 2));
    }
    // The first check of 27 steps follows the third, whose value is -1/8.
    const std::vector swings(20, support::decay(13.5, 3));
    const auto coarse = ode::sweep(swings, ode::Euler{}, Step{0.5}, ode::final_state);
    CHECK(warns(coarse[7], WarningCode::negative));
    const auto summary = ode::summarise(dips, "y", {3.0, 6.0}, ode::Tsitouras5{}, ode::Threads{2});
    REQUIRE(warns(summary, WarningCode::below_tolerance));
    CHECK(summary.warnings().back().message.starts_with(
        "in 10 of 40 members, the first being member 1: y is"));
}

#include "support/checks.hpp"
#include "support/flat_model.hpp"

#include <odelith/odelith.hpp>

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::WarningCode;
using support::equations;
using support::Row;
using support::warns;

namespace {

using Problem = ode::Problem<support::FlatModel>;
using Times = std::vector<double>;

double off(double value, double expected) { return std::abs((value / expected) - 1); }

/// The default solve, with or without `non_negative`.
auto solve(const Problem& problem, bool non_negative, const Times& stops = {}) {
    return non_negative ? ode::try_solve(problem, ode::stops(stops), ode::non_negative)
                        : ode::try_solve(problem, ode::stops(stops));
}

Row end_of(const Problem& problem, bool non_negative = false) {
    const auto result = solve(problem, non_negative);
    INFO((result.ok() ? "" : result.error().what()));
    REQUIRE(result.ok());
    return result.reached().x.x;
}

double season(double t) { return -0.4 * std::sin(2 * std::numbers::pi * t / 365); }

/// Five years of an SEIR with waning immunity, whose exposed become infectious at the rate `onset`.
Problem seasonal_seir(double onset) {
    return equations(
        [onset](double t, Row x) {
            const double infection = 0.5 * (1 + (season(t) / 2)) * x[0] * x[2];
            return Row{(x[3] / 365) - infection, infection - (onset * x[1]),
                       (onset * x[1]) - (0.2 * x[2]), (0.2 * x[2]) - (x[3] / 365)};
        },
        {0.999, 0, 0.001, 0}, {0, 1825});
}

Times days(int count) {
    Times times;
    for (int day = 0; day <= count; ++day) {
        times.push_back(day);
    }
    return times;
}

} // namespace

TEST_CASE("A compartment that becomes tiny keeps its digits for when it grows again") {
    const bool non_negative = GENERATE(false, true);
    for (const double size : {1e-15, 1.0, 1e9}) {
        const auto dry_season = solve(
            equations([](double t, Row x) { return Row{season(t) * x[0]}; }, {size}, {0, 365}),
            non_negative);
        CHECK(off(dry_season.reached().x.x[0], size) < 1e-5);
        CHECK(dry_season.warnings().empty());
    }

    const auto lockdown = equations(
        [](double t, Row x) {
            const double infection = (t >= 30 && t < 150 ? 0.02 : 0.5) * x[0] * x[1];
            return Row{-infection, infection - (0.25 * x[1]), 0.25 * x[1]};
        },
        {1, 1e-6}, {0, 650});
    const auto declared = solve(lockdown, non_negative, {30, 150});
    CHECK(std::abs(declared.value()(288).x[2] - 0.41806) < 1e-5);
    CHECK(declared.warnings().empty());
    CHECK(std::abs(solve(lockdown, non_negative).value()(288).x[2] - 0.41806) < 1e-5);

    const auto births = equations(
        [](double /*t*/, Row x) {
            const double infection = 0.005 * x[0] * x[1];
            return Row{((100 - x[0]) / 25550) - infection,
                       infection - ((0.1 + (1.0 / 25550)) * x[1])};
        },
        {99, 1}, {1, 15000});
    CHECK(std::abs(solve(births, non_negative).value()(10000).x[0] - 32.758346) < 1e-6);
}

TEST_CASE("Sixty years of an SIR with births are those of a solve in log I") {
    const double r0 = GENERATE(1.5, 4.0, 15.0);
    constexpr double birth = 1.0 / 25550;
    const double beta = r0 * (0.2 + birth);
    const auto slope = [beta](double s, double i) {
        return Row{(birth * (1 - s)) - (beta * s * i), (beta * s) - 0.2 - birth};
    };
    const auto logarithmic =
        ode::solve(equations([&](double /*t*/, Row x) { return slope(x[0], std::exp(x[1])); },
                             {0.999, std::log(0.001)}, {0, 21900}),
                   ode::Rk4{}, ode::Step{0.125}, ode::at(days(21900)));
    const auto plain = equations(
        [&](double /*t*/, Row x) {
            const Row rates = slope(x[0], x[1]);
            return Row{rates[0], rates[1] * x[1]};
        },
        {0.999, 0.001}, {0, 21900});
    for (const bool non_negative : {false, true}) {
        const auto run = solve(plain, non_negative).value();
        double worst = 0;
        for (std::size_t day = 0; day <= 21900; day += 25) {
            const auto& [t, expected] = logarithmic[day];
            worst = ode::max(worst, off(run(t).x[0], expected.x[0]));
            worst = ode::max(worst,
                             expected.x[1] > -20 ? off(run(t).x[1], std::exp(expected.x[1])) : 0);
        }
        CHECK(worst < 1e-4);
    }
}

TEST_CASE("A dip is followed in stiff models, and in a flow that fills a chain") {
    // The first two exchange so fast that they decay together, at 10 / 11 of the season's rate.
    const Row stiff = end_of(equations(
        [](double t, Row x) {
            return Row{1e7 * (x[1] - x[0]), (season(t) * x[1]) + (1e6 * (x[0] - x[1])),
                       1e5 * (1 - x[2] - (x[0] * x[1]))};
        },
        {1, 1}, {0, 365}));
    CHECK(off(stiff[0], 1) < 1e-4);

    // Doses start at a late time, with a kink, and the last compartment is the third to get them.
    const Row chain = end_of(
        equations([](double t, Row x) { return Row{1e9 * ode::max(t - 2e4, 0), x[0], x[1], x[2]}; },
                  {}, {0, 21000}));
    CHECK(off(chain[3], 1e9 * std::pow(1000, 5) / 120) < 1e-7);
}

TEST_CASE("Rounding noise in a slope does not hold the steps back") {
    const auto steps = [](const Problem& problem) {
        const auto result = solve(problem, false);
        CHECK((result.ok() && result.warnings().empty()));
        return result.statistics().steps + result.statistics().rejected;
    };
    CHECK(steps(equations(
              [](double /*t*/, Row x) {
                  const double infection = x[0] * (1 - std::exp(-0.5 * x[1]));
                  return Row{-infection, infection - (0.1 * x[1])};
              },
              {1, 1e-6}, {0, 2000})) < 3000);
    CHECK(steps(equations(
              [](double /*t*/, Row x) { return Row{x[1], 1.1 - (1.3 * x[0]) - (0.3 * x[1])}; }, {},
              {0, 2000})) < 5000);
    CHECK(steps(equations(
              [](double /*t*/, Row x) {
                  const double susceptible = 1e9 - x[0] - x[1];
                  return Row{((3e-9 * susceptible) - 0.1) * x[0], 0.1 * x[0], susceptible - x[2]};
              },
              {1}, {0, 2000})) < 5000);
}

TEST_CASE("No step passes over a season or a campaign") {
    CHECK(off(end_of(equations(
                  [](double t, Row) { return Row{std::exp(-(t - 230) * (t - 230) / 200)}; }, {},
                  {0, 365}))[0],
              std::sqrt(200 * std::numbers::pi)) < 1e-7);
    const auto campaign = [](double first, double length, const ode::Span<>& span) {
        return equations(
            [=](double t, Row x) {
                return Row{t > first && t < first + length ? -0.01 * x[0] : 0, 1};
            },
            {1}, span);
    };
    const Times daily = days(365);
    for (int k = 0; k < 21; ++k) {
        const double first = 3 + (14.5 * k);
        INFO(first);
        CHECK(off(end_of(campaign(first, 7.3, {0, 365}))[0], std::exp(-0.073)) < 1e-7);
        CHECK(off(end_of(campaign(first, 7.3, {365, 0}))[0], std::exp(0.073)) < 1e-7);
        CHECK(off(ode::solve(campaign(first, 1, {0, 365}), ode::at(daily)).back().x.x[0],
                  std::exp(-0.01)) < 1e-7);
    }
    CHECK(off(ode::solve(campaign(150, 60, {0, 365}), ode::at(daily)).back().x.x[0],
              std::exp(-0.6)) < 1e-7);

    // D^0.5 x = 1 on (1, 1.1) gives (t - 1)^0.5 - (t - 1.1)^0.5, over Gamma(1.5).
    for (const double size : {1.0, 1e6}) {
        const auto pulse =
            equations([=](double t, Row) { return Row{t > 1 && t < 1.1 ? size : 0}; }, {}, {0, 5});
        CHECK(off(ode::solve(ode::caputo(pulse, 0.5)).back().x.x[0],
                  size * (2 - std::sqrt(3.9)) / std::tgamma(1.5)) < 1e-6);
    }
}

TEST_CASE("A switch that is no stop is stepped across, in shares and in head counts") {
    const bool non_negative = GENERATE(false, true);
    for (const double size : {1.0, 1e4, 1e6, 1e9}) {
        const auto vaccination = equations(
            [](double t, Row x) {
                const double doses = t >= 100 ? 0.01 * x[0] : 0;
                return Row{-doses, doses};
            },
            {size}, {0, 365});
        const auto result = solve(vaccination, non_negative);
        CHECK(off(result.reached().x.x[0], size * std::exp(-2.65)) < 1e-7);
        CHECK(off(result.value()(101).x[1], size * (1 - std::exp(-0.01))) < 1e-6);
        CHECK(warns(result, WarningCode::jump));
        CHECK(solve(vaccination, non_negative, {100}).warnings().empty());
        CHECK(off(ode::solve(vaccination, ode::Tsitouras5{}).back().x.x[0],
                  size * std::exp(-2.65)) < 1e-7);
    }
    const Row emptied =
        end_of(equations([](double /*t*/, Row x) { return x[0] > 0 ? Row{-1000, 1000} : Row{}; },
                         {1e5}, {0, 365}),
               non_negative);
    CHECK((emptied[0] == 0 && off(emptied[1], 1e5) < 1e-12));
    // The state changes by less than its rounding in a step that time can still resolve.
    const Row threshold =
        end_of(equations([](double /*t*/, Row x) { return Row{1, x[0] > 1e9 + 50 ? 1e3 : 0}; },
                         {1e9}, {0, 100}),
               non_negative);
    CHECK(off(threshold[1], 5e4) < 1e-7);
    const Row ends =
        end_of(equations([](double t, Row) { return Row{t < 365 ? 0 : 1e6, t > 0 ? 1e6 : 0}; }, {},
                         {0, 365}),
               non_negative);
    CHECK((ends[0] == 0 && off(ends[1], 365e6) < 1e-12));
}

TEST_CASE("Each of many switches is crossed, and weekends are learnt from the first") {
    const double period = GENERATE(7.0, 28.0, 52.0, 91.0);
    const double phase = GENERATE(0.0, 1.5, 3.0, 5.5);
    const auto rounds = equations(
        [=](double t, Row x) {
            const double doses = 7 * std::fmod(t + phase, period) < 5 * period ? 0.01 * x[0] : 0;
            return Row{-doses, doses};
        },
        {1e6}, {0, 364});
    CHECK(off(end_of(rounds)[0], 1e6 * std::exp(-2.6)) < 1e-6);
}

TEST_CASE("A pole, and a switch that the solution cannot leave, still end the run") {
    const auto pole =
        solve(equations([](double t, Row) { return Row{1 / (1 - t)}; }, {}, {0, 2}), false);
    support::check_fails(pole, ErrorCode::step_too_small, {"singularity"});
    CHECK(pole.reached().t < 1);
    support::check_fails(
        solve(equations([](double /*t*/, Row x) { return Row{x[0] > 0 ? -990.0 : 10.0}; }, {1e5},
                        {0, 365}),
              false),
        ErrorCode::step_too_small, {"t = 101.01", "back and forth"});
}

TEST_CASE("A compartment that runs empty stays at 0") {
    const auto saturated = equations(
        [](double /*t*/, Row x) { return Row{-1e6 * x[0] / (x[0] + 1)}; }, {1e8}, {0, 365});
    const double left = end_of(saturated)[0];
    CHECK((left >= 0 && left < 1e-100));

    const auto sharp = equations(
        [](double /*t*/, Row x) {
            const double treated = 1e5 * x[0] / (x[0] + 0.001);
            return Row{-treated, treated};
        },
        {1e7}, {0, 365});
    CHECK(off(end_of(sharp)[1], 1e7) < 1e-9);
    for (const double power : {0.3, 0.55, 0.62, 0.7, 0.8}) {
        const auto root = equations(
            [=](double /*t*/, Row x) { return Row{-std::pow(x[0], power), std::pow(x[0], power)}; },
            {2000}, {0, 400});
        CHECK(off(end_of(root, true)[1], 2000) < 1e-7);
    }

    double least = 0;
    const auto tank = equations(
        [&least](double /*t*/, Row x) {
            least = ode::min(least, x[0]);
            return Row{-std::sqrt(x[0])};
        },
        {1}, {0, 3});
    for (const auto& run :
         {solve(tank, true).value(), ode::solve(tank, ode::Tsitouras5{}, ode::non_negative)}) {
        CHECK(std::abs(run(1).x[0] - 0.25) < 1e-7);
        CHECK((run(2.001).x[0] == 0 && run.back().t == 3));
    }
    CHECK(least == 0);
    const auto empty = ode::event([](const auto& state) { return state.x[0]; });
    CHECK(std::abs(ode::solve(tank, empty.end_run()).back().t - 2) < 1e-6);
}

TEST_CASE("A long run that multiplies its errors is solved again, or has a warning") {
    const auto lorenz = [](double end) {
        return equations(
            [](double /*t*/, Row x) {
                return Row{10 * (x[1] - x[0]), (x[0] * (28 - x[2])) - x[1],
                           (x[0] * x[1]) - (8 * x[2] / 3)};
            },
            {1, 1, 20}, {0, end});
    };
    const auto refined = solve(lorenz(18), false);
    CHECK(refined.warnings().empty());
    CHECK(support::distance(
              refined.reached().x,
              ode::solve(lorenz(18), ode::Rk4{}, ode::Step{5e-5}, ode::at(Times{18}))[0].x,
              20) < 1e-5);
    const auto chaotic = solve(lorenz(60), false);
    CHECK(
        (warns(chaotic, WarningCode::sensitive) && warns(chaotic.value(), WarningCode::sensitive)));
}

TEST_CASE("The default turns stiff only where that saves work") {
    const ode::Tolerance tolerance{.relative = GENERATE(1e-4, 1e-6, 1e-8, 1e-10)};
    CHECK(ode::solve(seasonal_seir(0.25), tolerance).statistics().switches == 0);

    // No explicit step here can be longer than 0.007 days, so it would take 260,000 of them.
    const auto stiff = ode::solve(seasonal_seir(1000), tolerance).statistics();
    CHECK(stiff.switches == 1);
    CHECK(stiff.steps < 10'000);
}

TEST_CASE("The default does not turn stiff where a bound keeps the steps short") {
    const auto bounded = ode::solve(seasonal_seir(5), ode::Tolerance{.relative = 1e-4},
                                    ode::StepBounds{.maximum = 0.2});
    CHECK(bounded.statistics().switches == 0);
}

TEST_CASE("The default takes order 8 at a tight tolerance, and is right between its steps") {
    using Unchecked = ode::detail::UncheckedPair<ode::DormandPrince853::tableau>;
    STATIC_REQUIRE(Unchecked::order ==
                   ode::detail::pair_error_order<Unchecked::tableau, ode::DormandPrince853::order>);

    // The second follows the first, at a rate that is several times the season's.
    const auto follower = equations(
        [](double t, Row x) { return Row{std::cos(t), std::cos(t) - (4 * (x[1] - x[0]))}; }, {2, 2},
        {0, 30});
    for (const double tolerance : {1e-8, 1e-10, 1e-12}) {
        const auto run = ode::solve(follower, ode::Tolerance{tolerance, tolerance / 10});
        double worst = 0;
        for (int k = 0; k <= 3000; ++k) {
            worst = ode::max(worst, off(run(k / 100.0).x[1], 2 + std::sin(k / 100.0)));
        }
        CHECK(worst < 5 * tolerance);
    }

    const auto circle =
        equations([](double /*t*/, Row x) { return Row{-x[1], x[0]}; }, {1, 0}, {0, 50});
    const ode::Tolerance tight{1e-12, 1e-13};
    const auto run = ode::solve(circle, tight);
    CHECK(std::abs(run.back().x.x[0] - std::cos(50.0)) < 1e-11);
    CHECK(3 * run.statistics().evaluations <
          ode::solve(circle, ode::Tsitouras5{}, tight).statistics().evaluations);
}

TEST_CASE("The default keeps to order 5 where longer steps cannot be had") {
    const auto calls = [](const Problem& problem, const Times& stops) {
        return solve(problem, false, stops).statistics().evaluations;
    };
    // Each day takes a first slope and a step, of 6 calls or of 12.
    const auto decay =
        equations([](double /*t*/, Row x) { return Row{-0.01 * x[0]}; }, {1}, {0, 400});
    CHECK(calls(decay, days(400)) < std::size_t{9} * 400);

    const auto kinks = equations(
        [](double t, Row x) { return Row{-0.1 * std::abs(std::remainder(t, 2.0)) * x[0]}; }, {1},
        {0, 40});
    const auto work = solve(kinks, false).statistics();
    CHECK(work.evaluations < 10 * (work.steps + work.rejected));
    CHECK(off(end_of(kinks)[0], std::exp(-2.0)) < 1e-5);
}

#include "support/checks.hpp"
#include "support/delay_models.hpp"

#include <odelith/analysis.hpp>
#include <odelith/delay.hpp>
#include <odelith/diagram.hpp>
#include <odelith/ensemble.hpp>
#include <odelith/fit.hpp>
#include <odelith/totals.hpp>

#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

// The values of the Ross-Macdonald runs are from DOP853, one interval of the lag after another, and
// agree with extrapolated RK4 to 1e-11.
namespace {

namespace ode = odelith;
using ode::ErrorCode;
using ode::Stability;
using ode::models::DelayedRossMacdonald;
using support::check_throws;
using support::relative_distance;

auto arrival() { return ode::delayed(DelayedRossMacdonald::outbreak(), {0, 0}); }

TEST_CASE("The delayed Ross-Macdonald model depends on its history") {
    const auto run = ode::solve(arrival());
    CHECK(relative_distance(run(30), std::array{0.0072615011267, 0.0016965540668}) < 1e-7);
    CHECK(relative_distance(run(100), std::array{0.0748515033986, 0.0284806987569}) < 1e-7);
    CHECK(relative_distance(run(365), std::array{0.538520600105, 0.283780163506}) < 1e-7);
    CHECK(run.warnings().empty());
    CHECK(relative_distance(
              ode::solve(ode::delayed(DelayedRossMacdonald::outbreak(), {0.01, 0}))(100),
              std::array{0.194141471866, 0.0783462863554}) < 1e-7);
}

TEST_CASE("A sweep varies a lag") {
    const auto members = ode::grid(support::delayed_decay(1, 4), {{"lag", 0.2, 1.4, 7}});
    const auto ends =
        ode::sweep(members, ode::Rk4{}, ode::Step{0.01}, ode::final_state, ode::Threads{2});
    for (std::size_t k = 0; k < 7; ++k) {
        CHECK(std::abs(ends[k].value().y -
                       support::delayed_decay_at(4, members[k].parameters.lag)) < 1e-8);
    }
}

TEST_CASE("The derivative by a lag") {
    const auto found = ode::sensitivities(support::delayed_decay(1, 4), {"lag"}, {3.5});
    CHECK(std::abs(found.samples[0].x.y - (25.0 / 384)) < 1e-10);
    CHECK(std::abs(found.by("lag")[0].x.y + (5.0 / 16)) < 1e-8);
    // After a jump from the history, y = 1 - (t - lag) at first.
    const auto jump = support::delayed_decay(1, 2, [](double) { return 0.0; });
    CHECK(std::abs(ode::sensitivities(jump, {"lag"}, {1.5}).by("lag")[0].x.y - 1) < 1e-8);
}

TEST_CASE("Weekly counts of a delayed flow give back its lag") {
    const auto totals = ode::solve(ode::with_totals<"human_infection", "human_recovery">(arrival()),
                                   ode::Rk4{}, ode::Step{0.05});
    const auto end = totals(100);
    CHECK(std::abs(0.01 + end.totals[0] - end.totals[1] - 0.0748515033986) < 1e-10);

    ode::Observations data;
    for (int week = 0; week < 20; ++week) {
        const double start = 7 * week;
        data.times.push_back(start + 7);
        data.periods.push_back({start, start + 7});
        data.values.push_back(totals(start + 7).totals[0] - totals(start).totals[0]);
    }
    auto guess = arrival();
    guess.parameters.mosquito_incubation = 8;
    guess.parameters.human_infection = 1;
    const auto fit = ode::fit(guess, data, ode::incidence("human_infection"),
                              {{"mosquito_incubation", 5, 15}, {"human_infection", 0.5, 3}},
                              ode::FitOptions{.starts = 1});
    CHECK(std::abs(fit.problem.parameters.mosquito_incubation - 10) < 1e-4);
    CHECK(std::abs(fit.problem.parameters.human_infection - 1.2) < 1e-5);
    CHECK(ode::flow_network(arrival()).flows.size() == 4);
}

TEST_CASE("R0 and the equilibria of the delayed Ross-Macdonald model") {
    CHECK(std::abs(ode::r0(arrival(), {"infectious_humans"}) - 3.025550844086) < 1e-10);
    const auto all = ode::equilibria(arrival());
    REQUIRE(all.size() == 2);
    CHECK(all[0].verdict == Stability::unstable);
    const double growth = all[0].eigenvalues[0].real();
    CHECK(std::abs(((7 * growth + 1) * (10 * growth + 1) * std::exp(15 * growth)) -
                   3.025550844086) < 1e-8);
    CHECK(all[1].stable);
    CHECK(relative_distance(all[1].state, std::array{0.538522746439, 0.283781977597}) < 1e-10);
    CHECK(ode::equilibrium(ode::caputo(arrival(), 0.9)).verdict == Stability::undecided);
}

/// Hutchinson's logistic equation, beside an SIR whose recovery may come after a fixed time.
struct Delays {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, size), (T, sick));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, lag), (T, season), (T, recovery), (T, fixed));
    };

    static constexpr std::array infected{"sick"};

    template <class T>
    static void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow,
                      const auto& past) {
        const State<T> before = past(p.lag + (p.season * ode::sin(t)));
        flow("birth", ode::outside, x.size, x.size);
        flow("death", x.size, ode::outside, x.size * before.size);
        flow("infection", ode::outside, x.sick, x.sick / 2);
        flow("recovery", x.sick, ode::outside, (p.recovery * x.sick) + (p.fixed * before.sick));
    }
};

auto delays(const Delays::Parameters<double>& parameters, double sick = 0) {
    return ode::delayed(ode::Problem<Delays>{{0.9, sick}, parameters, {0, 10}}, {1, 0});
}

TEST_CASE("The verdict accounts for the delay, or is undecided") {
    const double edge = std::numbers::pi / 2;
    for (const double recovery : {2.0, 1e5}) {
        CHECK(ode::equilibrium(delays({0.999 * edge, 0, recovery, 0})).stable);
        CHECK(ode::equilibrium(delays({1.001 * edge, 0, recovery, 0})).verdict ==
              Stability::unstable);
    }
    const auto hopf = ode::equilibrium(delays({edge, 0, 2, 0}));
    CHECK(hopf.verdict == Stability::undecided);
    CHECK(std::abs(hopf.eigenvalues[0] - std::complex(0.0, 1.0)) < 1e-10);
    CHECK(ode::equilibrium(delays({1e-9, 0, 2, 0})).stable);
    CHECK(ode::equilibrium(delays({60, 0, 2, 0})).verdict == Stability::unstable);
    CHECK(ode::equilibrium(delays({1, 0.1, 2, 0})).verdict == Stability::undecided);

    const auto fixed_recovery = delays({1, 0, 0, 0.5}, 0.01);
    check_throws([&] { return ode::r0(fixed_recovery); }, ErrorCode::unsupported,
                 {"sick", "delay"});
    check_throws([&] { return ode::equilibrium(fixed_recovery); }, ErrorCode::unsupported,
                 {"history"});
}

} // namespace

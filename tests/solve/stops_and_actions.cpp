#include "support/interventions.hpp"

#include <odelith/ensemble.hpp>

#include <range/v3/range/conversion.hpp>

#include <cmath>
#include <tuple>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using support::decay;
using support::solve_closely;

namespace {

struct Reservoir : support::Decay {
    ode::TimeSeries rain;
    ode::TimeSeries release;

    auto stops() const { return std::tie(rain.knots(), release.knots()); }

    template <class T>
    State<T> rhs(const T& t, const State<T>& /*x*/, const Parameters<T>& p) const {
        return {(p.rate * rain(t)) - release(t)};
    }
};

constexpr auto add_one = [](auto& x) { x.y += 1; };

} // namespace

TEMPLATE_TEST_CASE("Stops and actions work with every family", "", ode::Rk4,
                   ode::AdamsBashforthMoulton<4>, ode::Bdf<5>, ode::Tsitouras5, ode::Rodas5,
                   ode::Automatic) {
    SECTION("each side of a stop sees its own rhs") {
        for (const bool closed : {false, true}) {
            const auto pulse = [closed](double t, double /*y*/) {
                return (closed ? t > 100 && t <= 101 : t >= 100 && t < 101) ? 1.0 : 0.0;
            };
            const auto stops = ode::stops({101.0, 100.0, 100.0, -5.0, 1000.0});
            CHECK(std::abs(solve_closely<TestType>(support::equation(pulse, 0, {0, 365}), stops,
                                                   ode::final_state)
                               .y -
                           1) < 1e-9);
            CHECK(std::abs(solve_closely<TestType>(support::equation(pulse, 0, {102, 99}), stops,
                                                   ode::final_state)
                               .y +
                           1) < 1e-9);
        }
    }
    SECTION("an action restarts the method") {
        const auto faster = [](double /*t*/, auto& /*x*/, auto& p) { p.rate = 2; };
        const auto run =
            solve_closely<TestType>(decay(3), ode::action(1, add_one), ode::action(2.0, faster));
        const double at_two = std::exp(-2.0) + std::exp(-1.0);
        CHECK(std::abs(run(0.9999).y - std::exp(-0.9999)) < 1e-9);
        CHECK(std::abs(run(1).y - 1 - std::exp(-1.0)) < 1e-9);
        CHECK(std::abs(run(2).y - at_two) < 1e-9);
        CHECK(std::abs(run(2.5001).y - (at_two * std::exp(-1.0002))) < 1e-9);
        CHECK(run.size() == run.statistics().steps + 2); // the jump has a sample on each side
    }
}

TEMPLATE_TEST_CASE("The knots of a model's time series are stops", "", ode::AdamsBashforth<4>,
                   ode::Rodas5) {
    const ode::Problem<Reservoir> problem{
        .initial = {0},
        .parameters = {2},
        .span = {0, 50},
        .model = {{},
                  ode::TimeSeries({20, 20.5, 21.5}, {0, 3, 0}),
                  ode::TimeSeries({0, 40, 40.01}, {0, 100, 0}, ode::Pieces::constant)}};
    const auto run = solve_closely<TestType>(problem);
    CHECK(std::abs(run(20.25).y - 0.375) < 1e-10);
    CHECK(std::abs(run(50).y - 3.5) < 1e-10);
    CHECK(
        std::abs(ode::sweep(std::vector(3, problem), ode::Rk4{}, ode::Step{7}, ode::final_state)[1]
                     .value()
                     .y -
                 3.5) < 1e-10);
}

TEST_CASE("A time series refuses bad data, and keeps its end values") {
    support::check_throws([] { return ode::TimeSeries({1, 2}, {1}); }, ErrorCode::invalid_input,
                          {"2 times and 1 values"});
    support::check_throws([] { return ode::TimeSeries({1, 1}, {1, 2}); }, ErrorCode::invalid_time,
                          {"must rise"});
    support::check_throws([] { return ode::TimeSeries({1}, {support::nan}); },
                          ErrorCode::invalid_input, {"finite"});
    const ode::TimeSeries series({1, 3}, {10, 20});
    CHECK(std::array{series(0), series(2), series(4)} == std::array{10.0, 15.0, 20.0});
}

TEST_CASE("Actions at the ends of the span count, in every way of solving") {
    const auto doses = ode::action({0.0, 0.1, 3 * 0.1}, add_one);
    const auto problem = decay(0.3, 0);
    const ode::Step step{0.1};
    CHECK(ode::solve(problem, ode::Euler{}, step, doses).size() == 7);
    CHECK(ranges::to<std::vector>(ode::steps(problem, ode::Euler{}, step, doses)).size() == 7);
    CHECK(ode::solve(problem, ode::Euler{}, step, doses, ode::at({0.0, 0.05, 0.1}))[2].x.y == 3);
    STATIC_REQUIRE(ode::solve(decay(1, 0), ode::Euler{}, ode::Step{0.1}, ode::action(0.5, add_one),
                              ode::final_state)
                       .y == 2);
    ode::Integrator integrator(problem, ode::Euler{}, step, doses);
    std::vector<double> seen;
    while (integrator.step()) {
        seen.push_back(integrator.state().y);
    }
    CHECK(seen == std::vector{3.0, 3.0, 4.0});
    CHECK(integrator.done());
}

TEST_CASE("An integrator's long step does not act before its host gets there") {
    ode::Integrator integrator(decay(10, 0), ode::Tsitouras5{}, ode::Tolerance{},
                               ode::action(5, add_one));
    CHECK(integrator.advance_to(4.9).y == 1);
    integrator.set_state({10});
    CHECK(integrator.advance_to(5).y == 11);
    integrator.set_state({20});
    CHECK(integrator.advance_to(10).y == 20);
}

TEST_CASE("Bad stops and actions are named, and lose nothing") {
    support::check_fails(ode::try_solve(decay(2), ode::Euler{}, ode::Step{0.1},
                                        ode::stops({1.0, support::nan, 0.5})),
                         ErrorCode::invalid_time, {"nan"});
    const auto result = ode::try_solve(decay(2), ode::Euler{}, ode::Step{0.1},
                                       ode::action(1, [](auto& x) { x.y = support::nan; }));
    support::check_fails(result, ErrorCode::invalid_input, {"action at t = 1", "value of y"});
    CHECK(result.value().size() == 11);
}

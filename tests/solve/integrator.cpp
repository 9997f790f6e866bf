#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <range/v3/range/conversion.hpp>
#include <range/v3/view/take.hpp>

#include <cmath>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Step;
using support::decay;

TEMPLATE_TEST_CASE("Changing the state restarts the history", "", ode::AdamsBashforth<4>,
                   ode::AdamsBashforthMoulton<4>) {
    ode::Integrator integrator(decay(2), TestType{}, Step{0.01});
    integrator.set_state({integrator.advance_to(1).y + 1});
    CHECK(std::abs(integrator.advance_to(2).y - (std::exp(-2.0) + std::exp(-1.0))) < 1e-8);
    CHECK(integrator.done());
}

TEST_CASE("Parameters can change between two steps") {
    ode::Integrator integrator(decay(2), ode::AdamsBashforth<4>{}, Step{0.01});
    integrator.advance_to(0.505);
    integrator.set_parameters({.rate = 2});
    CHECK(std::abs(integrator.advance_to(2).y - std::exp(-0.505 - (2 * 1.495))) < 1e-8);
}

TEST_CASE("A bad call leaves the run intact") {
    ode::Integrator integrator(decay(2), ode::Rk4{}, Step{0.01});
    integrator.advance_to(1);
    support::check_throws([&] { return integrator.advance_to(0.5); }, ErrorCode::invalid_time,
                          {"0.5 has passed"});
    support::check_throws([&] { return integrator.advance_to(3); }, ErrorCode::invalid_time,
                          {"outside"});
    CHECK_FALSE(integrator.try_set_state({support::nan}));
    support::check_fails(integrator, ErrorCode::invalid_input, {"value of y"});
    CHECK(std::abs(integrator.advance_to(2).y - std::exp(-2.0)) < 1e-10);
    CHECK_FALSE(integrator.step());
}

TEST_CASE("Bad input shows before the first step") {
    ode::Integrator integrator(decay(2), ode::Rk4{}, Step{0});
    support::check_fails(integrator, ErrorCode::invalid_input, {"step"});
    CHECK_FALSE(integrator.try_step());
    support::check_throws([] { return ode::steps(decay(2), ode::Rk4{}, Step{0}); },
                          ErrorCode::invalid_input, {"step"});
}

TEST_CASE("A copy of an integrator goes its own way") {
    ode::Integrator original(ode::caputo(decay(1), 0.5), ode::FractionalAbm<>{}, Step{0.01});
    original.advance_to(0.5);
    auto copy = original;
    CHECK(copy.advance_to(1).y == original.advance_to(1).y);
}

TEST_CASE("steps computes only what is looked at") {
    int calls = 0;
    const auto counted =
        support::equation([&calls](double /*t*/, double y) { return ++calls, -y; }, 1, {0, 1e6});
    const auto first = ode::steps(counted, ode::Euler{}, Step{0.5}) | ranges::views::take(3) |
                       ranges::to<std::vector>();
    REQUIRE(first.size() == 3);
    CHECK(first[2].x.y == 0.25);
    CHECK(calls == 2);
}

TEST_CASE("steps owns its arguments, and throws where the run fails") {
    const auto view = ode::steps(decay(1), ode::Rk4{}, Step{0.01}, ode::at(std::vector{0.25, 0.5}));
    CHECK(ranges::to<std::vector>(view).back().t == 0.5);
    CHECK(ranges::to<std::vector>(view).size() == 2);
    support::check_throws(
        [] { return ranges::to<std::vector>(ode::steps(decay(100, 1e6), ode::Rk4{}, Step{0.01})); },
        ErrorCode::stiff, {"y "});
}

TEST_CASE("An integrator takes the method and the tolerance that solve would") {
    ode::Integrator chosen(support::decay(2));
    ode::Integrator loose(support::decay(2), ode::Tolerance{1e-4}, ode::non_negative);
    ode::Integrator named(support::decay(2), ode::Tsitouras5{});
    ode::Integrator copy = named;
    CHECK(std::abs(chosen.advance_to(2).y - std::exp(-2.0)) < 1e-8);
    CHECK(std::abs(loose.advance_to(2).y - std::exp(-2.0)) < 1e-4);
    CHECK(std::abs(copy.advance_to(2).y - std::exp(-2.0)) < 1e-8);
    CHECK(loose.statistics().steps < chosen.statistics().steps);
}

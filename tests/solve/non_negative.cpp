#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <algorithm>
#include <cmath>

namespace ode = odelith;
using ode::ErrorCode;
using ode::non_negative;
using support::check_fails;
using support::decay;

TEMPLATE_TEST_CASE("Adaptive methods stay at or above 0", "", ode::DormandPrince5,
                   ode::DormandPrince853, ode::Rodas5, ode::Automatic) {
    const ode::Tolerance loose{1e-3, 1e-6};
    const auto run = ode::solve(decay(50), TestType{}, loose, non_negative);
    CHECK(std::ranges::min(run.column("y")) >= 0);
    for (int i = 0; i <= 1000; ++i) {
        const double y = run(i / 20.0).y;
        REQUIRE((y >= 0 && std::abs(y - std::exp(-i / 20.0)) < 1e-3));
    }

    // Past its knee at t = 1 the solution stays near 0, and a solver that steps below follows 1 -
    // t.
    const auto knee =
        support::equation([](double t, double y) { return 1e4 * y * (1 - t - y); }, 1, {0, 2});
    CHECK(std::abs(ode::solve(knee, TestType{}, loose, non_negative).back().x.y) < 1e-5);

    const auto drain =
        support::equation([](double /*t*/, double /*y*/) { return -1.0; }, 1, {0, 2});
    for (const double absolute : {1e-6, 0.0}) {
        const auto result =
            ode::try_solve(drain, TestType{}, ode::Tolerance{1e-3, absolute}, non_negative);
        check_fails(result, ErrorCode::negative, {"y is driven below 0"});
        CHECK(std::abs(result.reached().t - 1) < 1e-5);
    }
}

TEST_CASE("Fixed steps report the first breach, and keep the run before it") {
    const auto result =
        ode::try_solve(ode::models::Sir::outbreak(), ode::Euler{}, ode::Step{12}, non_negative);
    check_fails(result, ErrorCode::negative, {"susceptible is -0.0535", "t = 48"});
    CHECK(result.value().back().t == 36);
    check_fails(ode::try_solve(decay(10), ode::AdamsBashforth<2, ode::Euler>{}, ode::Step{1.5},
                               non_negative, ode::final_state),
                ErrorCode::negative, {"y is -0.5 at t = 1.5"});
    const auto drain =
        support::equation([](double /*t*/, double /*y*/) { return -1.0; }, 1, {0, 2});
    // 1 - sqrt(t) / Gamma(1.5) passes 0 at pi / 4.
    check_fails(ode::try_solve(ode::caputo(drain, 0.5), ode::FractionalAbm<>{}, ode::Step{0.01},
                               non_negative),
                ErrorCode::negative, {"y is", "t = 0.79"});
}

TEST_CASE("An event may catch a compartment as it empties") {
    const auto empty = ode::event([](const auto& x) { return x.y; }, ode::Crossing::falling);
    const auto tank = support::equation([](double /*t*/, double y) { return -1 - y; }, 1, {0, 7});
    CHECK(std::abs(
              ode::solve(tank, ode::Rk4{}, ode::Step{0.1}, non_negative, empty.end_run()).back().t -
              std::log(2.0)) < 1e-5);
    CHECK(ode::solve(tank, ode::Tsitouras5{}, non_negative, empty.then([](auto& x) { x.y = 1; }))
              .events()
              .size() == 10);
}

TEST_CASE("A negative start or action is refused") {
    auto problem = decay(1);
    check_fails(ode::try_solve(problem, non_negative, ode::action(0.5, [](auto& x) { x.y -= 1; })),
                ErrorCode::negative, {"action at t = 0.5"});
    problem.initial.y = -1;
    check_fails(ode::try_solve(problem, ode::Euler{}, ode::Step{0.1}, non_negative),
                ErrorCode::negative, {"initial value"});
}

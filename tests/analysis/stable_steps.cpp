#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/plane.hpp"
#include "support/steppers.hpp"

#include <odelith/analysis.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ode = odelith;
using namespace odelith::models;
using ode::ErrorCode;
using support::check_throws;
using support::Pair;
using support::plane;
using support::Positive;
using support::swirl;

namespace {

constexpr ode::MultistepFormula<2> leapfrog{.states = {0, 1}, .slopes = {2}};

} // namespace

TEST_CASE("Stable steps are the textbook intervals") {
    const auto damped = ode::equilibrium(
        plane([](double, double u, double v, double) -> Pair { return {-u, -v / 2}; }, {0, 0}));
    CHECK(std::abs(ode::max_stable_step(damped, ode::AdamsBashforth<3>{}) - (6.0 / 11)) < 1e-9);
    CHECK(std::abs(ode::max_stable_step(damped, ode::AdamsBashforthMoulton<4>{}) - 1.2848) < 1e-4);
    CHECK(
        std::abs(ode::max_stable_step(damped, ode::AdamsBashforthMoulton<4, ode::Rk4, ode::Pec>{}) -
                 (3.0 / 19)) < 1e-9);
    CHECK(std::isinf(ode::max_stable_step(damped, ode::Bdf<2>{})));
    CHECK(std::isinf(ode::max_stable_step(damped, ode::BackwardEuler{})));
    CHECK(ode::max_stable_step(damped, ode::LinearMultistep<leapfrog>{}) == 0);
    const auto swinging = ode::equilibrium(plane(swirl, {0, 0}));
    CHECK(std::abs(ode::max_stable_step(swinging, ode::Rk4{}) - std::sqrt(8.0)) < 1e-9);
    CHECK(ode::max_stable_step(swinging, ode::Heun{}) == 0);
}

TEST_CASE("Euler's steps double their period as the logistic map does") {
    const auto logistic =
        plane([](double, double u, double, double) -> Pair { return {u * (1 - u), 0}; }, {0.3, 0});
    std::vector<std::size_t> periods;
    const auto diagram =
        ode::orbit_diagram(logistic, ode::Euler{}, std::array{1.9, 2.2, 2.5, 2.55, 2.9, 3.5});
    for (const auto& orbit : diagram) {
        periods.push_back(orbit.period); // NOLINT(performance-inefficient-vector-operation)
    }
    CHECK(periods == std::vector<std::size_t>{1, 2, 4, 8, 0, 0});
    CHECK((!diagram[4].failure && diagram[5].failure));
}

TEST_CASE("Stable steps do not depend on how far the compartments' scales are apart") {
    // The rates are -0.1 and -0.25, and the second equation bends on a scale of 1.
    const auto saturating = [](double /*t*/, double u, double v, double a) -> Pair {
        return {0.1 * (a - u), 0.5 - (v / (1 + v))};
    };
    for (const double size : {1.0, 1e8}) {
        INFO(size);
        const auto rest = ode::equilibrium(plane(saturating, {size, 1}, size));
        CHECK(std::isinf(ode::max_stable_step(rest, ode::BackwardEuler{})));
        CHECK(std::isinf(ode::max_stable_step(rest, ode::Rodas5{})));
        CHECK(std::abs(ode::max_stable_step(rest, ode::ExtrapolatedMidpoint<2>{}) - 8) < 1e-9);
        // At a positive equilibrium both have the derivative of Euler's step.
        CHECK(std::abs(ode::max_stable_step(rest, Positive<false>{}) - 8) < 1e-6);
        CHECK(std::abs(ode::max_stable_step(rest, Positive<true>{}) - 8) < 1e-6);
    }
}

TEST_CASE("A stepper is differentiated without leaving the positive side") {
    // The rates are -0.1 and -0.15, and there is a pole at v = -50.
    const auto treated = [](double /*t*/, double u, double v, double /*a*/) -> Pair {
        return {0.1 * (1e7 - u) - (0.25 * v), (0.25 * v) - (20 * v / (50 + v))};
    };
    const auto rest = ode::equilibrium(plane(treated, {1e7, 0}));
    CHECK(std::abs(ode::max_stable_step(rest, support::OwnMidpoint{}) - (2 / 0.15)) < 1e-6);
    check_throws([&] { return ode::max_stable_step(rest, Positive<true>{}); },
                 ErrorCode::non_finite, {"division by a compartment"});
}

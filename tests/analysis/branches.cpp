#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/plane.hpp"

#include <odelith/analysis.hpp>

#include <cmath>
#include <cstddef>

namespace ode = odelith;
using namespace odelith::models;
using support::Pair;
using support::plane;
using support::swirl;

TEST_CASE("Stability changes where R0 is 1, on either branch") {
    const double threshold = 0.07 / (0.9 * 0.9);
    for (const auto& rest : ode::equilibria(SisSi::endemic(), 30)) {
        for (const std::size_t points : {2U, 10U, 17U}) {
            const auto branch = ode::follow(rest, "biting_rate", 0.05, points);

            REQUIRE(branch.changes.size() == 1);
            CHECK(std::abs(branch.changes[0].value - threshold) < 1e-8);
            CHECK((branch.points.size() == points && !branch.fold));
            CHECK(branch.points.back().equilibrium.stable != rest.stable);
        }
    }
}

TEST_CASE("A branch passes a crossing that is one of its points") {
    const auto sis =
        plane([](double, double s, double i,
                 double a) -> Pair { return {(0.1 * i) - (a * s * i), (a * s * i) - (0.1 * i)}; },
              {0.4, 0.6}, 0.3);
    const auto line =
        plane([](double, double u, double v, double a) -> Pair { return {u * (a - 0.1 - u), -v}; },
              {0.2, 0}, 0.3);
    for (const auto& problem : {sis, line}) {
        for (const std::size_t points : {6U, 101U}) {
            const auto branch = ode::follow(ode::equilibrium(problem), "a", 0.05, points);
            REQUIRE((!branch.fold && branch.changes.size() == 1));
            CHECK(std::abs(branch.changes[0].value - 0.1) < 1e-7);
        }
    }
}

TEST_CASE("A branch finds a Hopf point, and ends at a fold") {
    const auto hopf = ode::follow(ode::equilibrium(plane(swirl, {0, 0}, -1)), "a", 0.7, 5);
    REQUIRE(hopf.changes.size() == 1);
    CHECK(std::abs(hopf.changes[0].value) < 1e-9);
    const auto cubic = plane(
        [](double, double u, double v, double a) -> Pair { return {a + u - (u * u * u), -v}; },
        {1, 0});
    const auto branch = ode::follow(ode::equilibrium(cubic), "a", -1, 5);
    CHECK(std::abs(branch.fold.value_or(branch.points[0]).value + (2 / std::sqrt(27.0))) < 1e-7);
    CHECK(branch.points.size() == 2);
}

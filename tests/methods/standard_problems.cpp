#include "support/checks.hpp"
#include "support/hires.hpp"
#include "support/orbits.hpp"
#include "support/pollution.hpp"

#include <odelith/odelith.hpp>

#include <cmath>

// Robertson, Van der Pol and E5 are in stiff.cpp.
namespace ode = odelith;
using ode::final_state;
using ode::Tolerance;
using support::relative_distance;

TEST_CASE("HIRES gives its published end values") {
    constexpr Tolerance tolerance{1e-9, 1e-13};
    CHECK(relative_distance(ode::solve(support::hires, tolerance, final_state),
                            support::hires_end) < 1e-7);
    CHECK(relative_distance(ode::solve(support::hires, ode::RadauIIA{}, tolerance, final_state),
                            support::hires_end) < 1e-7);
}

TEST_CASE("Pollution gives its published end values") {
    constexpr Tolerance tolerance{1e-8, 1e-14};
    CHECK(relative_distance(ode::solve(support::pollution, tolerance, final_state),
                            support::pollution_end) < 1e-6);
    CHECK(relative_distance(ode::solve(support::pollution, ode::RadauIIA{}, tolerance, final_state),
                            support::pollution_end) < 1e-6);
}

TEST_CASE("The Pleiades give their published end values") {
    const auto end = ode::solve(support::pleiades, ode::DormandPrince853{}, Tolerance{1e-12, 1e-12},
                                final_state);
    CHECK(support::distance(end, support::pleiades_end) < 1e-9);
}

TEMPLATE_TEST_CASE("Arenstorf's orbit closes", "", ode::DormandPrince853, ode::Taylor<16>) {
    const auto end =
        ode::solve(support::arenstorf, TestType{}, Tolerance{1e-13, 1e-13}, final_state);
    // The pass by the Moon magnifies an error of position in the speed.
    CHECK(std::hypot(end.x - support::arenstorf.initial.x, end.y) < 1e-10);
    CHECK(support::distance(end, support::arenstorf.initial) < 2e-8);
}

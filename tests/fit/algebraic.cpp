#include "support/algebraic_models.hpp"
#include "support/checks.hpp"

#include <odelith/analysis/jacobian.hpp>
#include <odelith/fit.hpp>
#include <odelith/sensitivity.hpp>

#include <array>
#include <cmath>

namespace ode = odelith;

TEST_CASE("sensitivities keep the algebraic equations") {
    const auto found = ode::sensitivities(support::drain(), {"rate", "initial.x"}, {2.0});
    const double x = std::exp(-2);
    CHECK(support::distance(found.samples[0].x, std::array{x, x}) < 1e-9);
    CHECK(support::distance(found.by("rate")[0].x, std::array{-2 * x, -x}) < 1e-6);
    CHECK(support::distance(found.by("initial.x")[0].x, std::array{x, x}) < 1e-6);
    CHECK_FALSE(found.exact);
}

TEST_CASE("a fit observes an algebraic unknown") {
    // z = rate exp(-rate t)
    const ode::Observations data{.times = {1, 2},
                                 .values = {0.5 * std::exp(-0.5), 0.5 * std::exp(-1)}};
    const auto found = ode::fit(support::drain(), data, "z", {{"rate", 0.1, 2}});
    CHECK(found.problem.parameters.rate == Approx(0.5).epsilon(1e-6));
}

TEST_CASE("an analysis refuses algebraic equations") {
    support::check_throws([] { return ode::jacobian(support::drain()); },
                          ode::ErrorCode::unsupported, {"algebraic equations"});
}

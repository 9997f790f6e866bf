#include "support/checks.hpp"
#include "support/files.hpp"
#include "support/plane.hpp"
#include "support/steppers.hpp"

#include <odelith/implicit.hpp>
#include <odelith/stability_region.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <string>

namespace ode = odelith;

namespace stability_regions {
namespace {

/// By the shoelace formula, for which a hole counts as negative.
double shaded_area(const ode::Panel& panel) {
    const ode::Curve& area = panel.curves.at(0);
    double sum = 0;
    for (std::size_t k = 1; k < area.x.size(); ++k) {
        sum += (area.x[k - 1] * area.y[k]) - (area.x[k] * area.y[k - 1]);
    }
    return sum / 2;
}

template <class Method>
void check_agreement(const ode::Equilibrium<support::Plane>& steady, const Method& method) {
    const double longest = ode::max_stable_step(steady, method);
    const ode::NamedRegion region("", method);
    CHECK(region.contains(steady.eigenvalues[0] * (longest * (1 - 1e-6))));
    CHECK_FALSE(region.contains(steady.eigenvalues[0] * (longest * (1 + 1e-6))));
}

} // namespace

TEST_CASE("Euler's methods shade a disc and its outside") {
    const ode::Panel inside = ode::stability_region(ode::Euler{}).panels.at(0);
    CHECK(std::abs(shaded_area(inside) - std::numbers::pi) < 1e-3);
    const ode::Panel outside = ode::stability_region(ode::Bdf<1>{}).panels.at(0);
    const auto [left, right] = outside.x_limits.value_or(std::array{0.0, 0.0});
    const auto [bottom, top] = outside.y_limits.value_or(std::array{0.0, 0.0});
    CHECK(std::abs(((right - left) * (top - bottom)) - shaded_area(outside) - std::numbers::pi) <
          1e-3);
    REQUIRE(outside.curves.size() == 2);
    const ode::Curve& boundary = outside.curves[1];
    double furthest = 0;
    for (std::size_t k = 0; k < boundary.x.size(); ++k) {
        furthest = std::max(furthest, std::abs(std::hypot(boundary.x[k] - 1, boundary.y[k]) - 1));
    }
    CHECK(furthest < 1e-7);
}

TEST_CASE("Eigenvalues leave a region at the longest stable step") {
    const auto problem = support::plane(support::swirl, {0, 0}, -0.4);
    const auto steady = ode::equilibrium(problem);
    check_agreement(steady, ode::Rk4{});
    check_agreement(steady, ode::AdamsBashforth<3>{});
    check_agreement(steady, ode::AdamsBashforthMoulton<4, ode::Rk4, ode::Pec>{});
    check_agreement(steady, support::OwnMidpoint{});
    check_agreement(steady, ode::Richardson<ode::TrapezoidRule>{});
    CHECK(std::isinf(ode::max_stable_step(steady, ode::GaussLegendre4{})));
    // Euler's limit is 0.8 / 1.16.
    const ode::Curve before =
        ode::stability_region(ode::Euler{}, steady, ode::Step{0.68}).panels[0].curves.back();
    CHECK((before.label == "eigenvalues" && before.x.size() == 2));
    const ode::Curve after =
        ode::stability_region(ode::Euler{}, problem, ode::Step{0.7}).panels[0].curves.back();
    CHECK(after.label == "eigenvalues outside");
    CHECK(std::abs(after.x.at(0) + 0.28) + std::abs(after.y.at(0) - 0.7) < 1e-6);
}

TEST_CASE("A stiff model's plot has a second panel, and keeps a small region") {
    const ode::Figure figure =
        ode::stability_regions({{"explicit", ode::Euler{}}}, {{-1e4, 0}, {-1, 0}}, ode::Step{1});
    REQUIRE(figure.panels.size() == 2);
    CHECK(std::abs(shaded_area(figure.panels[0]) - std::numbers::pi) < 1e-2);
    ode::write_plot("regions.svg", figure);
    CHECK(support::content("regions.svg").find(">explicit<") != std::string::npos);
}

TEST_CASE("What has no stability region is refused") {
    using ode::ErrorCode;
    using support::check_throws;
    check_throws([] { return ode::stability_region(support::Positive<false>{}); },
                 ErrorCode::unsupported, {"not a multiple of x"});
    check_throws([] { return ode::stability_regions({}); }, ErrorCode::invalid_input,
                 {"one method"});
    check_throws(
        [] { return ode::stability_region(ode::Euler{}, {{support::nan, 0}}, ode::Step{1}); },
        ErrorCode::invalid_input, {"cannot be drawn"});
    check_throws([] { return ode::stability_region(ode::Euler{}, {{-1, 0}}, ode::Step{0}); },
                 ErrorCode::invalid_input, {"above 0"});
    check_throws(
        [] { ode::write_plot("limits.svg", {.panels = {{.x_limits = std::array{1.0, 0.0}}}}); },
        ErrorCode::invalid_input, {"from 1 to 0"});
}

} // namespace stability_regions

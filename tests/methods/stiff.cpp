#include "support/orders.hpp"
#include "support/stiff_models.hpp"

#include <dengue/reference.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

namespace ode = odelith;
using ode::Automatic;
using ode::RadauIIA;
using ode::RadauIIA9;
using ode::Rodas5;
using ode::Tolerance;
using support::relative_distance;

TEMPLATE_TEST_CASE("The error of a stiff method follows the tolerance", "", Rodas5, RadauIIA,
                   RadauIIA9, Automatic) {
    support::check_follows_tolerance<TestType>();
}

TEMPLATE_TEST_CASE("The standard problems give their end values", "", Rodas5, RadauIIA, RadauIIA9,
                   Automatic) {
    CHECK(relative_distance(
              ode::solve(support::robertson, TestType{}, Tolerance{1e-9, 1e-22}, ode::final_state),
              support::robertson_end) < 1e-8);
    CHECK(relative_distance(ode::solve(support::van_der_pol, TestType{}, Tolerance{1e-9, 1e-12},
                                       ode::final_state),
                            support::van_der_pol_end) < 1e-8);
    const auto run =
        ode::solve(ode::models::TwoPathway::published(), TestType{}, Tolerance{1e-9, 1e-17});
    for (std::size_t row = 0; row < 4; ++row) {
        CHECK(relative_distance(run(dengue::reference::two_pathway[row].t),
                                dengue::reference::two_pathway[row].state) < 1e-8);
    }
}

TEMPLATE_TEST_CASE("A fast compartment under forcing is right between the steps too", "", Rodas5,
                   RadauIIA, RadauIIA9, Automatic) {
    const auto forced = support::equation(
        [](const auto& t, const auto& y) { return ode::cos(t) - (1e6 * (y - ode::sin(t))); }, 0,
        {0, 10});
    for (const double tolerance : {1e-4, 1e-7, 1e-9}) {
        const auto run = ode::solve(forced, TestType{}, Tolerance{tolerance, tolerance});
        CHECK(run.size() < 2000);
        for (int i = 0; i <= 1000; ++i) {
            REQUIRE(std::abs(run(i / 100.0).y - std::sin(i / 100.0)) < 5 * tolerance);
        }
    }
}

TEMPLATE_TEST_CASE("Radau IIA's coefficients meet their definitions to 33 places", "",
                   ode::detail::ThreeStageRadau, ode::detail::FiveStageRadau<>) {
    using Wide = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<50>,
                                               boost::multiprecision::et_off>;
    constexpr std::size_t stages = TestType::stages;
    using Column = std::array<Wide, stages>;
    const auto wide = [](const ode::Coefficient& entry) { return entry.as<Wide>(); };
    const auto dot = [&](const auto& row, const Column& column) {
        Wide sum = 0;
        for (std::size_t i = 0; i < stages; ++i) {
            sum += wide(row[i]) * column[i];
        }
        return sum;
    };
    const auto check_close = [](const Wide& a, const Wide& b) {
        CHECK(static_cast<double>(abs(a - b)) < 1e-33);
    };
    // The nodes are the zeros of P_s(2c - 1) - P_(s-1)(2c - 1).
    for (const auto& node : TestType::nodes) {
        const Wide x = (2 * wide(node)) - 1;
        Wide lower = 1;
        Wide legendre = x;
        for (unsigned k = 1; k < stages; ++k) {
            lower =
                std::exchange(legendre, ((((2 * k) + 1) * x * legendre) - (k * lower)) / (k + 1));
        }
        check_close(legendre, lower);
    }
    // For each power of c, the inverse of Butcher's matrix gives the derivative at the nodes, and
    // the dense rows give the power itself.
    Column z;
    z.fill(1);
    Wide inside = 1;
    const Wide share = Wide(3) / 7;
    for (unsigned power = 1; power <= stages; ++power) {
        const Column lower = z;
        Column w;
        for (std::size_t i = 0; i < stages; ++i) {
            z[i] *= wide(TestType::nodes[i]);
        }
        for (std::size_t i = 0; i < stages; ++i) {
            w[i] = dot(TestType::to_eigenbasis[i], z);
        }
        Column scaled{wide(TestType::eigenvalues[0]) * w[0]};
        Wide dense = 0;
        for (std::size_t k = stages - 1; k > 1; k -= 2) {
            const Wide re = wide(TestType::eigenvalues[k - 1]);
            const Wide im = wide(TestType::eigenvalues[k]);
            scaled[k - 1] = (re * w[k - 1]) - (im * w[k]);
            scaled[k] = (im * w[k - 1]) + (re * w[k]);
            dense = (1 - share) * (dot(TestType::dense[k - 2], z) +
                                   (share * (dot(TestType::dense[k - 1], z) + dense)));
        }
        for (std::size_t i = 0; i < stages; ++i) {
            check_close(dot(TestType::from_eigenbasis[i], w), z[i]);
            check_close(dot(TestType::from_eigenbasis[i], scaled), power * lower[i]);
        }
        inside *= share;
        check_close(share * (z.back() + dense), inside);
    }
}

TEST_CASE("Five stages of Radau IIA have order 9") { support::check_order<RadauIIA9>(9, 10); }

TEST_CASE("At a tight tolerance, order 9 takes far fewer steps than order 5") {
    constexpr Tolerance tight{1e-11, 1e-14};
    const auto high = ode::solve(support::van_der_pol, RadauIIA9{}, tight);
    CHECK(relative_distance(high.back().x, support::van_der_pol_end) < 1e-11);
    CHECK(5 * high.size() < ode::solve(support::van_der_pol, RadauIIA{}, tight).size());
}

TEST_CASE("With no method, solve switches both ways and only when it pays") {
    const auto relaxation = ode::solve(support::van_der_pol);
    CHECK(relaxation.statistics().switches >= 4); // each of its two jumps is taken explicitly
    CHECK(relaxation.size() < 3000);
    CHECK(relative_distance(relaxation.back().x, support::van_der_pol_end) < 1e-7);
    CHECK(ode::solve(support::spiral(20)).statistics().jacobians == 0);
    CHECK(support::distance(ode::solve(support::robertson, ode::final_state),
                            support::robertson_end) < 1e-11);
}

TEST_CASE("It survives stiffness that sets in faster than time can resolve") {
    const auto sudden = support::equation(
        [](double t, double y) { return t < 1000 ? 0 : -1e18 * (y - 1 - (1e-3 * (t - 1000))); }, 1,
        {0, 2000});
    CHECK(std::abs(ode::solve(sudden, ode::final_state, ode::stops({1000})).y - 2) < 1e-8);
}

TEST_CASE("An explicit method that runs out of steps on a stiff problem names the cure") {
    const auto result = ode::try_solve(support::robertson, ode::DormandPrince5{},
                                       Tolerance{1e-6, 1e-10}, ode::Limits{.steps = 10'000});
    support::check_fails(result, ode::ErrorCode::stiff, {"stiff", "Rodas5"});
    CHECK(result.value().size() > 5000);
    support::check_fails(
        ode::try_solve(support::spiral(1000), ode::DormandPrince5{}, ode::Limits{.steps = 100}),
        ode::ErrorCode::limit_reached, {"Limits::steps"});
}

TEST_CASE("Rodas5 keeps its order on a stiff problem with forcing") {
    const auto forced = support::equation(
        [](const auto& t, const auto& y) { return ode::cos(t) - (1e4 * (y - ode::sin(t))); }, 0,
        {0, 10});
    const auto run = ode::solve(forced, Rodas5{}, Tolerance{1e-10, 1e-10});
    CHECK(run.size() < 500);
    CHECK(std::abs(run.back().x.y - std::sin(10.0)) < 2e-10);
}

TEMPLATE_TEST_CASE("A stiff method keeps a conserved sum whose parts all decay", "", Rodas5,
                   ode::RadauIIA, ode::RadauIIAWith<ode::FiniteDifferenceJacobian>,
                   ode::Rodas5With<ode::FiniteDifferenceJacobian>) {
    const auto run =
        ode::try_solve(support::e5, TestType{}, Tolerance{1e-6, 1.11e-24}, ode::final_state);
    for (const ode::Warning& warning : run.warnings()) {
        CHECK(warning.code != ode::WarningCode::too_stiff);
    }
    const auto end = run.value();
    CHECK(std::abs(end.b - support::e5_end) < 1.11e-24);
    CHECK(std::abs(end.c - support::e5_end) < 1.11e-24);
}

TEMPLATE_TEST_CASE("A leak below the rounding of a fast exchange is not taken for drift", "",
                   Rodas5, RadauIIA, Automatic) {
    for (const double exchange : {1e13, 1e15, 3e15}) {
        CAPTURE(exchange);
        const ode::Problem<support::LeakyExchange> leaky{
            .initial = {1, 1}, .span = {0, 4}, .model = {exchange}};
        const auto run = ode::try_solve(leaky, TestType{}, Tolerance{1e-4, 1e-8}, ode::final_state);
        CHECK(relative_distance(run.value(), std::array{std::exp(-2), std::exp(-2)}) < 2e-4);
        CHECK(run.warnings().empty());
    }
}

TEMPLATE_TEST_CASE("A leak that the Jacobian cannot hold gives a warning", "", Rodas5, RadauIIA,
                   Automatic) {
    for (const double volume : {1.0, 2.7}) {
        const ode::Problem<support::LeakyExchange> leaky{
            .initial = {1, 1}, .span = {0, 4}, .model = {1.37e19, volume}};
        const auto run = ode::try_solve(leaky, TestType{}, Tolerance{1e-4, 1e-8}, ode::final_state);
        REQUIRE(run.warnings().size() == 1);
        CHECK(run.warnings()[0].code == ode::WarningCode::too_stiff);
    }
}

TEST_CASE("The default keeps a conserved sum whose parts all decay") {
    const auto end = ode::solve(support::e5, ode::final_state);
    CHECK(std::abs(end.b / support::e5_end - 1) < 2e-3);
    CHECK(std::abs(end.c / support::e5_end - 1) < 2e-3);
}

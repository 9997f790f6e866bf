#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/ensemble.hpp>

#include <range/v3/range/conversion.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::StepBounds;
using ode::Tolerance;
using ode::Tsitouras5;
using support::check_fails;
using support::decay;

namespace {

/// One type for all the equations here, so that each method is compiled once.
auto equation(double (*slope)(double, double), double start, ode::Span<> span) {
    return support::equation(slope, start, span);
}

struct NeverShrinks {
    double factor(double /*error*/, int /*order*/) { return 2; }
};

} // namespace

TEMPLATE_TEST_CASE("Adaptive methods end or fail promptly on hard input", "", ode::DormandPrince5,
                   ode::DormandPrince853, ode::Rodas5, ode::RadauIIA, ode::Automatic) {
    const auto solve = [](const auto& problem, const StepBounds& bounds = {},
                          const Tolerance& tolerance = {}) {
        return ode::try_solve(problem, TestType{}, tolerance, bounds);
    };
    SECTION("a pole") {
        for (const double tolerance : {1e-3, 1e-8}) {
            const auto result = solve(equation([](double, double y) { return y * y; }, 1, {0, 2}),
                                      {}, {tolerance, tolerance});
            check_fails(result, ErrorCode::step_too_small, {"y has grown", "no bound"});
            CHECK(std::abs(result.reached().t - 1) < 10 * tolerance);
            CHECK(std::abs(result.value()(0.5).y - 2) < 10 * (tolerance + (2 * tolerance)));
        }
    }
    SECTION("a first step into NaN") {
        const auto result = solve(
            equation([](double, double y) { return -std::sqrt(y); }, 1, {0, 1.9}), {.first = 1.9});
        REQUIRE(result.ok());
        CHECK(std::abs(result.reached().x.y - 0.0025) < 1e-8);
    }
    SECTION("nothing happens") {
        const auto result = solve(equation([](double, double) { return 0.0; }, 1000, {0, 365}));
        CHECK((result.ok() && result.reached().x.y == 1000 && result.statistics().steps < 8));
    }
    SECTION("0 / 0 at the start, and NaN later") {
        check_fails(solve(equation([](double, double y) { return y / std::abs(y); }, 0, {3, 4})),
                    ErrorCode::non_finite, {"slope of y", "t = 3."});
        const auto result = solve(
            equation([](double t, double y) { return t > 1 ? support::nan : -y; }, 1, {0, 2}));
        check_fails(result, ErrorCode::non_finite, {"y stops being finite", "just after t = "});
        CHECK(std::abs(result.reached().t - 1) < 1e-12);
    }
    SECTION("a slope that jumps back and forth") {
        const auto result =
            ode::try_solve(equation([](double, double y) { return y > 0 ? -1.0 : 1.0; }, 1, {0, 2}),
                           TestType{}, ode::Limits{.steps = 5000});
        CHECK((!result.ok() || std::abs(result.reached().x.y) < 1e-8));
    }
    SECTION("a relative tolerance alone, from 0") {
        CHECK(std::abs(solve(equation([](double t, double) { return std::cos(t); }, 0, {0, 1}), {},
                             {1e-8, 0})
                           .value()(1)
                           .y -
                       std::sin(1.0)) < 1e-8);
    }
    SECTION("rhs only within the span, which may be empty or tiny") {
        const auto guarded = [](double t, double y) {
            return t < 0 || t > 1e-9 ? support::nan : -y;
        };
        CHECK(solve(equation(guarded, 1, {1e-9, 0})).ok());
        CHECK(solve(equation(guarded, 1, {5, 5})).value().size() == 1);
    }
}

TEST_CASE("Unusable tolerances and bounds are named") {
    const auto solve = [](const Tolerance& tolerance, const StepBounds& bounds = {}) {
        return ode::try_solve(decay(1), Tsitouras5{}, tolerance, bounds);
    };
    for (const double bad : {support::nan, support::infinity, -1e-6}) {
        check_fails(solve({bad, 1e-6}), ErrorCode::invalid_input, {"relative tolerance"});
        check_fails(solve({1e-6, bad}), ErrorCode::invalid_input, {"absolute tolerance of y"});
        check_fails(solve({}, {.first = bad}), ErrorCode::invalid_input, {"first step"});
        check_fails(solve({}, {.minimum = bad}), ErrorCode::invalid_input, {"minimum step"});
    }
    check_fails(ode::try_solve(
                    equation([](double, double y) { return 1e6 * (1 - y); }, 0, {1.7e9, 1.7e9 + 5}),
                    ode::Rodas5{}, Tolerance{}, StepBounds{}),
                ErrorCode::step_too_small, {"t = 1700000000", "cannot resolve"});
    check_fails(solve({0, 0}), ErrorCode::invalid_input, {"absolute tolerance"});
    check_fails(solve({1e-20, 0}), ErrorCode::invalid_input, {"1e-20", "digits"});
    check_fails(solve({}, {.maximum = 1e-300}), ErrorCode::limit_reached, {"1e-300"});
    check_fails(solve({1e-12, 0}, {.minimum = 0.4}), ErrorCode::step_too_small, {"0.4"});
}

TEST_CASE("Steps keep to their bounds") {
    const auto run = ode::solve(decay(1), Tsitouras5{}, Tolerance{1e-3},
                                StepBounds{.first = 0.001, .maximum = 0.05});
    CHECK(run[1].t == 0.001);
    for (std::size_t i = 1; i < run.size(); ++i) {
        CHECK(run[i].t - run[i - 1].t <= 0.05 + 1e-15);
    }
}

TEST_CASE("Each compartment has its own absolute tolerance") {
    const ode::Problem<ode::models::Sir> problem{{0, 1, 0}, {0, 1}, {0, 30}};
    const auto error = [&](const ode::models::Sir::State<double>& absolute) {
        return std::abs(
            (ode::solve(problem, Tsitouras5{}, Tolerance{1e-6}.per_compartment(absolute))
                 .back()
                 .x.infectious /
             std::exp(-30.0)) -
            1);
    };
    CHECK(error({1, 1e-22, 1}) < 1e-4);
    CHECK(error({1e-22, 1, 1e-22}) > 1e-2);
}

TEST_CASE("Step control is a policy, and no policy can hang a solve") {
    const auto stiffish = decay(100, 100);
    const auto textbook =
        ode::solve(stiffish, ode::DormandPrince5{},
                   ode::step_control(ode::PiControl{.integral = 1, .proportional = 0}));
    const auto pi =
        ode::solve(stiffish, ode::DormandPrince5{}, ode::step_control(ode::PiControl{}));
    CHECK(5 * pi.statistics().rejected < textbook.statistics().rejected);
    CHECK(
        std::abs(ode::solve(decay(1), Tsitouras5{}, ode::step_control(NeverShrinks{})).back().x.y -
                 std::exp(-1.0)) < 1e-8);
}

TEST_CASE("Every way of solving takes the same adaptive steps") {
    const auto problem = support::spiral(3);
    const auto run = ode::solve(problem, Tsitouras5{});
    CHECK(ranges::to<std::vector>(ode::steps(problem, Tsitouras5{})).size() == run.size());
    CHECK(support::distance(ode::solve(problem, Tsitouras5{}, ode::at({1.0}))[0].x, run(1)) <
          1e-13);
    CHECK(support::distance(ode::Integrator(problem, Tsitouras5{}, Tolerance{}).advance_to(1),
                            run(1)) < 1e-13);
    CHECK(ode::sweep(std::vector{problem}, Tsitouras5{}, ode::final_state)[0].statistics() ==
          run.statistics());
}

#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <cmath>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Rk4;
using ode::Step;
using support::check_fails;
using support::decay;

namespace {

struct FrequencyDependent : ode::models::Sir {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        const auto& [s, i, r] = x;
        const T infections = p.transmission * s * i / (s + i + r);
        return {-infections, infections - (p.recovery * i), p.recovery * i};
    }
};

} // namespace

TEST_CASE("Input that is not finite is named") {
    const double bad = GENERATE(values({support::nan, support::infinity, -support::infinity}));
    const auto check = [](const auto& problem, double step, std::string_view name) {
        const auto result = ode::try_solve(problem, Rk4{}, Step{step});
        check_fails(result, ErrorCode::invalid_input, {name});
        CHECK(result.statistics().evaluations == 0);
    };
    const auto good = support::age_groups();
    auto problem = good;
    problem.initial.humans.I[2] = bad;
    check(problem, 0.1, "initial value of humans.I[2]");
    problem = good;
    problem.parameters.gamma[1] = bad;
    check(problem, 0.1, "parameter gamma[1]");
    problem = good;
    problem.span.end = bad;
    check(problem, 0.1, "span");
    check(good, bad, "step");
    check(good, 0, "step");
    check(good, -0.1, "step");
}

TEMPLATE_TEST_CASE("0 / 0 names the compartment and the time", "", Rk4, ode::AdamsBashforth<3>) {
    const ode::Problem<FrequencyDependent> empty{.parameters = {0.3, 0.1}, .span = {2, 10}};
    check_fails(ode::try_solve(empty, TestType{}, Step{0.1}), ErrorCode::non_finite,
                {"susceptible", "t = 2."});
    support::check_throws(
        [&] { return ode::solve(empty, TestType{}, Step{0.1}, ode::final_state); },
        ErrorCode::non_finite, {"susceptible", "division by 0"});
}

TEMPLATE_TEST_CASE("A failure keeps the run up to it", "", Rk4, ode::AdamsBashforthMoulton<4>) {
    const auto cliff = support::equation(
        [](double t, double y) { return t > 3.0005 ? support::nan : -y; }, 1, {0, 10});
    const auto kept = ode::try_solve(cliff, TestType{}, Step{0.001});
    check_fails(kept, ErrorCode::non_finite, {"y ", "t = 3."});
    REQUIRE(kept.value().size() == 3001);
    CHECK(std::abs(kept.value()(2.9995).y - std::exp(-2.9995)) < 1e-12);

    const auto last = ode::try_solve(cliff, TestType{}, Step{0.001}, ode::final_state);
    CHECK(last.statistics().steps == 3000);
    CHECK(std::abs(last.reached().x.y - std::exp(-3.0)) < 1e-12);
    support::check_throws([&] { return last.value(); }, ErrorCode::non_finite, {"t = 3."});

    CHECK(ode::try_solve(cliff, TestType{}, Step{0.001}, ode::at({1.0, 2.0, 4.0})).value().size() ==
          2);
}

TEST_CASE("Stiffness is told from a solution without bound") {
    check_fails(ode::try_solve(ode::models::TwoPathway::published(), Rk4{}, Step{0.01}),
                ErrorCode::stiff, {"looks stiff"});
    const auto pole = support::equation([](double /*t*/, double y) { return y * y; }, 1, {0, 2});
    check_fails(ode::try_solve(pole, Rk4{}, Step{0.01}), ErrorCode::non_finite, {"no bound"});
}

TEST_CASE("Limits refuse at once, and can be raised") {
    check_fails(ode::try_solve(decay(1), Rk4{}, Step{1e-300}), ErrorCode::limit_reached,
                {"1e-300", "Limits::steps"});
    const auto many = ode::try_solve(decay(1), Rk4{}, Step{1e-8});
    check_fails(many, ErrorCode::limit_reached, {"100000001 samples", "Limits::samples"});
    CHECK(many.statistics().evaluations == 0);
    CHECK_FALSE(ode::try_solve(decay(1), Rk4{}, Step{0.1}, ode::Limits{.steps = 9}).ok());
    CHECK_FALSE(ode::try_solve(decay(1), Rk4{}, Step{0.1}, ode::Limits{.samples = 10}).ok());
    CHECK(ode::try_solve(decay(1), Rk4{}, Step{0.1}, ode::Limits{.steps = 10, .samples = 11}).ok());
}

TEST_CASE("A step that time cannot resolve is refused") {
    auto problem = decay(1e16 + 100);
    problem.span.start = 1e16;
    check_fails(ode::try_solve(problem, Rk4{}, Step{0.1}), ErrorCode::invalid_input,
                {"cannot be resolved"});
}

TEST_CASE("A population without infection stays as it is") {
    const ode::Problem<FrequencyDependent> healthy{{1000, 0, 0}, {0.3, 0.1}, {0, 365}};
    CHECK(support::distance(ode::solve(healthy, Rk4{}, Step{1}, ode::final_state),
                            healthy.initial) == 0);
}

TEST_CASE("An error keeps its remedy apart from its cause") {
    const auto result = ode::try_solve(support::decay(1), Rk4{}, Step{1e-8});
    const ode::Error& error = result.error();
    CHECK(error.remedy().option == "Limits::samples");
    CHECK(error.cause().ends_with("above the limit of 50000000"));
    CHECK(error.what() == error.cause() + ". " + error.remedy().text);

    const ode::Error plain(ErrorCode::io, "no disk");
    CHECK(plain.cause() == "no disk");
    CHECK(plain.remedy() == ode::Remedy{});
}

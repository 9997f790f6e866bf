#include "support/checks.hpp"
#include "support/fractional_models.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace ode = odelith;
using ode::DirectHistory;
using ode::ExponentialHistory;
using ode::FractionalAbm;
using support::decay;
using support::half_decay;
using support::Smooth;

namespace {

template <class History = ExponentialHistory, class P>
double last(const P& problem, double step) {
    return ode::solve(problem, FractionalAbm<History>{}, ode::Step{step}, ode::final_state).y;
}

} // namespace

TEMPLATE_TEST_CASE("The error norms are those of Garrappa's code", "", DirectHistory,
                   ExponentialHistory) {
    const Smooth smooth{0.5};
    double steps = 16;
    for (const double norm : {0.0822679, 0.0343128, 0.0151949, 0.0069957, 0.0033047}) {
        double squares = 0;
        for (const auto& [t, x] : ode::solve(ode::caputo(support::equation(smooth, 0, {0, 1}), 0.5),
                                             FractionalAbm<TestType>{}, ode::Step{1 / steps})) {
            squares += std::pow(x.y - smooth.exact(t), 2);
        }
        CHECK(std::abs(std::sqrt(squares) - norm) <= 5e-8);
        steps *= 2;
    }
}

TEMPLATE_TEST_CASE("The order is 1 + a, whether or not the step divides the span", "",
                   DirectHistory, ExponentialHistory) {
    const double a = GENERATE(0.3, 0.5, 0.8, 1.0);
    const double remainder = GENERATE(0.0, 0.4);
    // y = t^(2 + a). The predictor's and the corrector's errors have one sign here, so cannot
    // cancel.
    const auto slope = [a](double t, double y) {
        return (std::tgamma(3 + a) / 2 * t * t) + std::pow(t, 2 + a) - y;
    };
    const auto problem = ode::caputo(support::equation(slope, 0, {0, 1}), a);
    const auto error = [&](double steps) {
        return last<TestType>(problem, 1 / (steps + remainder)) - 1;
    };
    CAPTURE(a, remainder);
    CHECK(std::abs(std::log2(error(500) / error(1000)) - (1 + a)) < 0.15);
}

TEST_CASE("Linear decay gives Mittag-Leffler values") {
    CHECK(std::abs(last(ode::caputo(decay(1), 0.5), 1e-5) - 0.427583576155807) < 2e-9);
    CHECK(std::abs(last(ode::caputo(decay(5, 10), 0.6), 1e-4) - 0.017402877449557266) < 1e-8);
}

TEST_CASE("The exponential history follows the direct sum within 1e-10") {
    const double order = GENERATE(0.02, 0.1, 0.5, 0.9, 0.999999, 1.0);
    const double step = GENERATE(0.1, 0.07);
    auto problem = ode::caputo(ode::models::TwoPathway::scaled(), order);
    problem.parameters.vaccination = 0.4; // low orders are explicit steps of nearly 1, whatever h
    problem.orders.mosquitoes.exposed = 0.7;
    const auto direct = ode::solve(problem, FractionalAbm<DirectHistory>{}, ode::Step{step});
    const auto fast = ode::solve(problem, FractionalAbm<>{}, ode::Step{step});
    REQUIRE(fast.size() == direct.size());
    double worst = 0;
    for (std::size_t i = 0; i < fast.size(); ++i) {
        // Both form a state as the start plus an integral, so neither resolves less than 1e-16 of
        // that.
        worst = ode::max(worst, support::distance(fast[i].x, direct[i].x, 1e-3, 1));
    }
    CAPTURE(order, step);
    CHECK(worst < 1e-10);
}

TEST_CASE("Each compartment follows its own order") {
    using Sir = ode::models::Sir;
    // With nobody to infect, the infectious decay on their own and the recovered integrate them.
    const ode::Problem<Sir> problem{.initial = {0, 1, 0}, .parameters = {1, 1}, .span = {0, 1}};
    const auto end = ode::solve(ode::caputo(problem, Sir::State<double>{0.3, 0.5, 1}),
                                FractionalAbm<>{}, ode::Step{1e-4}, ode::final_state);
    CHECK(std::abs(end.infectious - half_decay(1)) < 1e-7);
    CHECK(std::abs(end.recovered - (half_decay(1) - 1 + (1 / std::tgamma(1.5)))) < 1e-6);
}

TEST_CASE("Order 1 is the classical problem, and 0.999999 is close to it") {
    CHECK(std::abs(last(ode::caputo(decay(1), 1), 1e-4) - std::exp(-1.0)) < 1e-8);
    CHECK(std::abs(last(ode::caputo(decay(1), 0.999999), 1e-4) - std::exp(-1.0)) < 1e-6);
}

TEST_CASE("Memory starts where the span does") {
    auto shifted = ode::caputo(decay(1), 0.5);
    shifted.span = {1000, 1001};
    CHECK(std::abs(last(shifted, 1e-4) - half_decay(1)) < 1e-7);
}

TEST_CASE("Interpolation is as good as the steps, inside the first one too") {
    const auto run = ode::solve(ode::caputo(decay(1), 0.5), FractionalAbm<>{}, ode::Step{1e-3});
    CHECK(std::abs(run(0.00025).y - half_decay(0.00025)) < 3e-4); // a straight line is 9e-3 off
    CHECK(std::abs(run(0.7005).y - half_decay(0.7005)) < 2e-6);
}

TEST_CASE("Unusable orders and spans are refused by name") {
    const auto solve = [](const auto& problem) {
        return ode::try_solve(problem, FractionalAbm<>{}, ode::Step{0.1});
    };
    for (const double order : {0.0, -0.5, support::nan, 2.0}) {
        support::check_fails(solve(ode::caputo(decay(1), order)), ode::ErrorCode::invalid_input,
                             {"the order of y"});
    }
    support::check_fails(solve(ode::caputo(decay(1), 1.05)), ode::ErrorCode::invalid_input,
                         {"order of y is 1.05", "initial derivative"});
    support::check_fails(solve(ode::caputo(decay(1), 0.5, {1})), ode::ErrorCode::invalid_input,
                         {"initial derivative of y"});
    support::check_fails(solve(ode::caputo(decay(-1), 0.5)), ode::ErrorCode::invalid_input,
                         {"backward"});
    support::check_fails(
        ode::try_solve(ode::caputo(decay(1), 0.5), FractionalAbm<DirectHistory>{}, ode::Step{1e-7}),
        ode::ErrorCode::limit_reached, {"Limits::steps"});
}

TEST_CASE("Overflow on the published two-pathway scenario is blamed on stiffness") {
    const double step = GENERATE(0.1, 0.01, 0.001, 0.0001);
    const auto result = ode::try_solve(ode::caputo(ode::models::TwoPathway::published(), 0.9),
                                       FractionalAbm<>{}, ode::Step{step});
    support::check_fails(result, ode::ErrorCode::stiff, {"looks stiff", "t = "});
    CHECK(result.value().size() == result.statistics().steps + 1);
}

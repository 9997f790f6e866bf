#include "support/checks.hpp"
#include "support/flat_model.hpp"
#include "support/hires.hpp"
#include "support/models.hpp"
#include "support/orbits.hpp"
#include "support/orders.hpp"

#include <odelith/odelith.hpp>
#include <odelith/sensitivity.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <numbers>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Tolerance;
using ode::VariableAdams;
using support::check_fails;

namespace {

/// Any number of equations in one type, so that the method is compiled once for them.
struct AnySystem {
    using Values = std::vector<double>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, y));
    };
    template <class T>
    struct Parameters {};

    std::function<Values(double, const Values&)> slope;

    void rhs_into(State<double>& change, double t, const State<double>& x,
                  const Parameters<double>& /*p*/) const {
        change.y = slope(t, x.y);
    }
};

ode::Problem<AnySystem> one_equation(const std::function<double(double, double)>& slope,
                                     double start, const ode::Span<>& span) {
    return {.initial = {{start}}, .span = span, .model = {[slope](double t, const auto& y) {
                                                    return std::vector{slope(t, y[0])};
                                                }}};
}

template <class M>
ode::Problem<AnySystem> as_any_system(const ode::Problem<M>& problem) {
    const auto slope = [problem](double t, const std::vector<double>& y) {
        auto x = ode::flatten(problem.initial);
        std::ranges::copy(y, x.begin());
        x = ode::flatten(M::rhs(t, ode::unflatten(x, problem.initial), problem.parameters));
        return std::vector<double>(x.begin(), x.end());
    };
    const auto start = ode::flatten(problem.initial);
    return {.initial = {{start.begin(), start.end()}}, .span = problem.span, .model = {slope}};
}

auto try_adams(const ode::Problem<AnySystem>& problem, const Tolerance& tolerance = {},
               const ode::StepBounds& bounds = {}, std::size_t steps = 20'000) {
    return ode::try_solve(problem, VariableAdams{}, tolerance, bounds, ode::Limits{.steps = steps});
}

/// The errors of one step with k slopes of y' = exp(t) that are unevenly spaced: of its prediction,
/// of its end, and in between.
std::array<long double, 3> adams_step_errors(std::size_t k, long double h) {
    using One = ode::Vector<long double, 1>;
    std::vector<long double> times{-h / 2, h / 2};
    for (std::size_t j = 1; j < k; ++j) {
        times.insert(times.begin(), times.front() - (h * (j % 2 == 0 ? 0.7L : 1.2L)));
    }
    // The error constant follows the middle of the points, so that is kept in place.
    const auto y = [middle = (times.front() + times.back()) / 2](long double t) {
        return std::exp(t - middle);
    };
    ode::detail::SlopeDifferences<long double, 1> past;
    past.start(One{y(times[0])});
    One change{};
    One miss{};
    for (std::size_t j = 1; j <= k; ++j) {
        past.plan(times[j] - times[j - 1], j);
        One guess{};
        past.predict(change, guess);
        miss = One{(times[j] - times[j - 1]) * y(times[j])} - guess;
        past.extend(miss);
    }
    const ode::detail::Point<long double, 1> from{-h / 2, One{y(-h / 2)}};
    const long double predicted = from.x[0] + change[0] - y(h / 2);
    return {predicted, predicted + (past.g(k) * miss[0]),
            past.last_step(miss)(y, from, from, 0.1L * h)[0] - y(0.1L * h)};
}

} // namespace

TEST_CASE("On equal steps, the integrals are Adams and Bashforth's coefficients") {
    ode::detail::AdamsWeights<double> alpha{};
    for (std::size_t j = 0; j < alpha.size(); ++j) {
        alpha[j] = 1 / static_cast<double>(j + 1);
    }
    const auto g = ode::detail::adams_integrals(alpha, 1.0);
    // They meet g[j] + g[j - 1] / 2 + ... + g[0] / (j + 1) = 1.
    for (std::size_t j = 0; j < g.size(); ++j) {
        double sum = 0;
        for (std::size_t i = 0; i <= j; ++i) {
            sum += g[j - i] / static_cast<double>(i + 1);
        }
        CHECK(std::abs(sum - 1) < 1e-14);
    }
    CHECK(std::abs(g[5] - (95.0 / 288)) < 1e-15);
}

TEST_CASE("Adams' formulas have each order up to 12 on unequal steps, between them too") {
    STATIC_REQUIRE(VariableAdams::order == 12);
    for (std::size_t k = 1; k <= 11; ++k) {
        const long double h = k < 7 ? 0.1L : 0.3L;
        const auto coarse = adams_step_errors(k, h);
        const auto fine = adams_step_errors(k, 0.8L * h);
        for (std::size_t i = 0; i < 3; ++i) {
            const auto seen = static_cast<double>(std::log(coarse[i] / fine[i]) / std::log(1.25L));
            CAPTURE(k, i, seen);
            CHECK(std::abs(seen - 1 - static_cast<double>(i == 0 ? k : k + 1)) < 0.25);
        }
    }
}

TEST_CASE("VariableAdams follows the tolerance, at and between the steps, in both directions") {
    support::check_follows_tolerance<VariableAdams>();
}

TEST_CASE("VariableAdams reaches its highest order, and takes two evaluations a step") {
    const auto wave = one_equation([](double t, double) { return std::cos(t); }, 0, {0, 100});
    const auto coarse = try_adams(wave, {0, 1e-8}).value();
    const auto fine = try_adams(wave, {0, 1e-12}).value();
    const ode::Statistics& work = fine.statistics();
    const double power = std::log(1e4) / std::log(static_cast<double>(fine.size()) /
                                                  static_cast<double>(coarse.size()));
    CHECK(std::abs(power - 12) < 1);
    CHECK(std::abs(fine.back().x.y[0] - std::sin(100.0)) < 1e-11);
    CHECK(work.evaluations <= 2 * (work.steps + work.rejected + 1));
    CHECK(20 * work.rejected < work.steps);
}

TEST_CASE("VariableAdams gives the end values of the standard problems") {
    const auto end = [](const auto& problem, const Tolerance& tolerance) {
        return try_adams(as_any_system(problem), tolerance).value().back().x;
    };
    CHECK(support::distance(end(support::pleiades, {1e-12, 1e-12}), support::pleiades_end) < 1e-9);
    CHECK(support::distance(end(support::arenstorf, {1e-13, 1e-13}), support::arenstorf.initial) <
          2e-8);
}

TEST_CASE("VariableAdams says when a problem is stiff") {
    const auto forced = one_equation(
        [](double t, double y) { return std::cos(t) - (1e6 * (y - std::sin(t))); }, 1, {0, 10});
    for (const double tolerance : {1e-3, 1e-7, 1e-11}) {
        for (const auto& problem : {forced, as_any_system(support::hires)}) {
            check_fails(try_adams(problem, {tolerance, tolerance / 1000}, {}, 1000),
                        ErrorCode::stiff, {"The problem is stiff", "Rodas5"});
        }
    }
    check_fails(try_adams(forced, {}, {.minimum = 0.001}), ErrorCode::stiff, {"stiff"});
    check_fails(try_adams(as_any_system(support::pleiades), {}, {}, 100), ErrorCode::limit_reached,
                {"Limits::steps"});
}

TEST_CASE("VariableAdams crosses jumps that are not declared") {
    for (const double tolerance : {1e-4, 1e-8, 1e-12}) {
        for (const double jump : {1.0, 1e-3}) {
            for (const double when : {1.1, 1.7, 2.3, 2.9}) {
                const auto slope = [=](double t, double) {
                    return std::cos(t) + (t > when ? jump : 0);
                };
                const auto run = try_adams(one_equation(slope, 0, {0, 4}), {0, tolerance}).value();
                CAPTURE(tolerance, jump, when);
                CHECK(std::abs(run(4).y[0] - std::sin(4.0) - (jump * (4 - when))) < 30 * tolerance);
            }
        }
    }
    // No step can cross this one within the tolerance.
    const auto onset = try_adams(one_equation(
        [](double t, double y) { return t < 100 ? 0 : 0.01 * (1e6 - y); }, 0, {0, 365}));
    CHECK(std::abs((onset.value()(365).y[0] / (1e6 * (1 - std::exp(-2.65)))) - 1) < 1e-7);
    CHECK(support::warns(onset.value(), ode::WarningCode::jump));
}

TEST_CASE("VariableAdams ends or fails promptly on hard input") {
    const auto pole = try_adams(one_equation([](double, double y) { return y * y; }, 1, {0, 2}));
    check_fails(pole, ErrorCode::step_too_small, {"has grown", "no bound"});
    CHECK(std::abs(pole.reached().t - 1) < 1e-6);

    const auto root = [](double, double y) { return -std::sqrt(y); };
    const auto too_long = try_adams(one_equation(root, 1, {0, 1.9}), {}, {.first = 1.9});
    CHECK(std::abs(too_long.value()(1.9).y[0] - 0.0025) < 1e-8);
    CHECK(try_adams(one_equation(root, 1, {0, 3})).value()(3).y[0] == 0);

    const auto still =
        try_adams(one_equation([](double, double) { return 0.0; }, 0, {0, 365}), {1e-8, 0});
    CHECK((still.ok() && still.reached().x.y[0] == 0 && still.statistics().steps < 20));

    const auto broken = try_adams(
        one_equation([](double t, double y) { return t > 1 ? support::nan : -y; }, 1, {0, 2}));
    check_fails(broken, ErrorCode::non_finite, {"stops being finite"});
    CHECK(std::abs(broken.reached().t - 1) < 1e-12);

    const auto wave = one_equation([](double t, double) { return std::sin(t); }, 0, {0, 1});
    CHECK(std::abs(try_adams(wave, {1e-8, 0}).value()(1).y[0] - 1 + std::cos(1.0)) < 1e-7);

    const auto sliding =
        try_adams(one_equation([](double, double y) { return y > 0 ? -1.0 : 1.0; }, 1, {0, 2}));
    CHECK((!sliding.ok() || std::abs(sliding.reached().x.y[0]) < 1e-8));
}

TEST_CASE("VariableAdams stays at or above 0") {
    const auto solve = [](double (*slope)(double, double), double end) {
        return ode::try_solve(one_equation(slope, 1, {0, end}), VariableAdams{},
                              Tolerance{1e-4, 1e-6}, ode::non_negative);
    };
    const auto run = solve([](double, double y) { return -y; }, 50).value();
    CHECK(run.size() < 150);
    for (int i = 0; i <= 500; ++i) {
        const double y = run(i / 10.0).y[0];
        REQUIRE((y >= 0 && std::abs(y - std::exp(-i / 10.0)) < 1e-4));
    }
    CHECK(solve([](double, double y) { return -std::sqrt(y); }, 3).value()(3).y[0] < 1e-6);
    const auto drain = solve([](double, double) { return -1.0; }, 2);
    check_fails(drain, ErrorCode::negative, {"is driven below 0"});
    CHECK(std::abs(drain.reached().t - 1) < 1e-5);
}

TEST_CASE("VariableAdams starts afresh at stops, actions and events") {
    const auto pulse =
        one_equation([](double t, double y) { return t >= 1 && t < 2 ? 0 : -y; }, 1, {0, 5});
    const auto refill =
        ode::event([](const auto& x) { return x.y[0] - 0.1; }, ode::Crossing::falling)
            .then([](auto& x) { x.y[0] = 1; });
    const auto run = ode::solve(pulse, VariableAdams{}, Tolerance{1e-9, 1e-12}, ode::stops({1, 2}),
                                ode::action(0.5, [](auto& x) { x.y[0] *= 2; }), refill);
    const double emptied = 1 + std::log(20.0);
    REQUIRE(run.events().size() == 1);
    CHECK(std::abs(run.events()[0].t - emptied) < 1e-8);
    CHECK(std::abs(run(1.5).y[0] - (2 / std::numbers::e)) < 1e-8);
    CHECK(std::abs(run(5).y[0] - std::exp(emptied - 5)) < 1e-8);
    CHECK(run.statistics().rejected < 10);
}

TEST_CASE("VariableAdams gains the digits of long double") {
    const double tolerance = 100 * static_cast<double>(std::numeric_limits<long double>::epsilon());
    const auto run = ode::solve(support::spiral<long double>(3), VariableAdams{},
                                Tolerance{tolerance, tolerance});
    for (const long double t : {0.7L, 1.9L, 3.0L}) {
        CHECK(support::distance(run(t), support::Spiral::exact(t)) < 3 * tolerance);
    }
}

TEST_CASE("VariableAdams gives sensitivities") {
    const auto found = ode::sensitivities(support::decay(4, 0.7), {"rate"}, {1, 2.5, 4},
                                          VariableAdams{}, Tolerance{1e-9, 1e-12});
    REQUIRE(found.derivatives[0].size() == 3);
    for (const auto& [t, x] : found.derivatives[0]) {
        CHECK(std::abs(x.y + (t * std::exp(-0.7 * t))) < 1e-9);
    }
}

#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/pollution.hpp"
#include "support/stiff_models.hpp"

#include <odelith/odelith.hpp>
#include <odelith/sensitivity.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Tolerance;
using ode::VariableBdf;
using support::check_fails;
using support::relative_distance;

namespace {

/// All of one type, so that the method is compiled once for them.
auto equation(double (*slope)(double, double), double start, const ode::Span<double>& span) {
    return support::equation(slope, start, span);
}

template <class P>
auto try_bdf(const P& problem, const Tolerance& tolerance = {},
             const ode::StepBounds& bounds = {}) {
    return ode::try_solve(problem, VariableBdf{}, tolerance, bounds, ode::Limits{.steps = 20'000});
}

/// Heat along a rod whose ends are held at 0.
struct Rod {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, u));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    template <class T>
    static void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                         const Parameters<T>& p) {
        for (std::size_t i = 0; i < x.u.size(); ++i) {
            const T left = i > 0 ? x.u[i - 1] : T(0);
            const T right = i + 1 < x.u.size() ? x.u[i + 1] : T(0);
            change.u[i] = p.rate * (left + right - (2 * x.u[i]));
        }
    }
};

constexpr std::size_t rod_points = 41;

/// The sum of a slow and a fast mode at the time t, or its derivative by the logarithm of the rate.
std::vector<double> rod_at(double t, bool derivative = false) {
    std::vector<double> u(rod_points);
    for (const double mode : {1, 30}) {
        const double angle = mode * std::numbers::pi / (rod_points + 1);
        const double exponent = 2000 * (std::cos(angle) - 1) * t;
        for (std::size_t i = 0; i < rod_points; ++i) {
            u[i] += (derivative ? exponent : 1) * std::exp(exponent) *
                    std::sin(angle * static_cast<double>(i + 1));
        }
    }
    return u;
}

ode::Problem<Rod> rod() { return {.initial = {rod_at(0)}, .parameters = {1000}, .span = {0, 1}}; }

} // namespace

TEST_CASE("The past reproduces a polynomial of its degree from steps of any lengths") {
    using One = ode::Vector<double, 1>;
    for (std::size_t degree = 1; degree <= 5; ++degree) {
        const auto power = static_cast<double>(degree);
        const auto y = [&](double t) { return std::pow(1 + t, power); };
        ode::detail::DividedDifferences<double, 1> past;
        past.start(One{power}, 0.1);
        double t = 0;
        std::size_t points = 0;
        for (const double h : {0.1, 0.3, 0.05, 0.2, 0.4, 0.15, 0.25}) {
            const auto plan = past.plan(h, std::min(++points, degree));
            One change{};
            One slope{};
            past.combine(change, plan.value);
            past.combine(slope, plan.slope);
            past.extend(plan, One{y(t + h) - y(t) - change[0]});
            if (points >= degree) {
                CHECK(std::abs(change[0] - (y(t + h) - y(t))) < 1e-10);
                CHECK(std::abs(slope[0] - (power * y(t + h) / (1 + t + h))) < 1e-10);
                CHECK(std::abs(past.last_step().change(0.3)[0] - (y(t + (0.3 * h)) - y(t))) <
                      1e-10);
            }
            t += h;
        }
    }
}

TEST_CASE("Each step of VariableBdf adds less than the tolerance, and the order reaches 5") {
    std::vector<double> steps;
    for (const double tolerance : {1e-4, 1e-6, 1e-9, 1e-12}) {
        for (const auto& problem : {support::spiral(1, 2), support::spiral(3)}) {
            const auto run = ode::solve(problem, VariableBdf{}, Tolerance{tolerance, tolerance});
            double worst = 0;
            for (int i = 0; i <= 200; ++i) {
                const double t = std::lerp(problem.span.start, problem.span.end, i / 200.0);
                worst = ode::max(worst, support::distance(run(t), support::Spiral::exact(t)));
            }
            steps.push_back(static_cast<double>(run.size()));
            CAPTURE(tolerance, worst, run.size());
            CHECK((worst < steps.back() * tolerance && worst > tolerance / 10));
        }
    }
    // A thousandth of the error takes 3.2 times the steps at order 5, and 4 times at order 4.
    CHECK(steps[7] / steps[5] < 3.4);
}

TEST_CASE("VariableBdf gives the end values of the standard problems") {
    const auto end = [](const auto& problem, const Tolerance& tolerance) {
        return ode::solve(problem, VariableBdf{}, tolerance, ode::final_state);
    };
    CHECK(relative_distance(end(support::robertson, {1e-9, 1e-22}), support::robertson_end) < 1e-7);
    CHECK(relative_distance(end(support::van_der_pol, {1e-9, 1e-12}), support::van_der_pol_end) <
          1e-7);
    CHECK(support::distance(end(support::pollution, {1e-9, 1e-15}), support::pollution_end, 1e-6,
                            1) < 1e-7);
    const Tolerance fine{1e-6, 1.11e-24};
    for (const auto& e5 :
         {end(support::e5, fine),
          ode::solve(support::e5, ode::VariableBdfWith<ode::FiniteDifferenceJacobian>{}, fine,
                     ode::final_state)}) {
        CHECK(std::abs(e5.b - support::e5_end) < 5 * fine.absolute);
        CHECK(std::abs(e5.c - support::e5_end) < 5 * fine.absolute);
    }
}

TEST_CASE("VariableBdf follows a fast compartment under forcing, between the steps too") {
    const auto forced = equation(
        [](double t, double y) { return std::cos(t) - (1e6 * (y - std::sin(t))); }, 0, {0, 10});
    for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
        const auto run = try_bdf(forced, {tolerance, tolerance}).value();
        CHECK(run.size() < 1000);
        for (int i = 0; i <= 1000; ++i) {
            REQUIRE(std::abs(run(i / 100.0).y - std::sin(i / 100.0)) < 5 * tolerance);
        }
    }
}

TEST_CASE("VariableBdf notices that its Jacobian has become far too stiff") {
    // At t = 2 the pull toward sin t ends, and the slope falls by a tenth.
    const auto released = equation(
        [](double t, double y) {
            return t < 2 ? std::cos(t) - (1e8 * (y - std::sin(t))) : 0.9 * std::cos(t);
        },
        0, {0, 3});
    for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10}) {
        const auto result = try_bdf(released, {tolerance, tolerance});
        REQUIRE(result.ok());
        CHECK(std::abs(result.reached().x.y - (0.1 * std::sin(2.0)) - (0.9 * std::sin(3.0))) <
              50 * tolerance);
    }
}

TEST_CASE("VariableBdf ends or fails promptly on hard input") {
    const auto pole = try_bdf(equation([](double, double y) { return y * y; }, 1, {0, 2}));
    check_fails(pole, ErrorCode::step_too_small, {"y has grown", "no bound"});
    CHECK(std::abs(pole.reached().t - 1) < 1e-6);

    const auto root = [](double, double y) { return -std::sqrt(y); };
    CHECK(std::abs(try_bdf(equation(root, 1, {0, 1.9}), {}, {.first = 1.9}).value()(1.9).y -
                   0.0025) < 1e-8);

    CHECK(try_bdf(equation(root, 1, {0, 3})).value()(3).y == 0);

    const auto still = try_bdf(equation([](double, double) { return 0.0; }, 1000, {0, 365}));
    CHECK((still.ok() && still.reached().x.y == 1000 && still.statistics().steps < 8));

    check_fails(try_bdf(equation([](double, double y) { return y / std::abs(y); }, 0, {3, 4})),
                ErrorCode::non_finite, {"slope of y", "t = 3."});
    const auto broken =
        try_bdf(equation([](double t, double y) { return t > 1 ? support::nan : -y; }, 1, {0, 2}));
    check_fails(broken, ErrorCode::non_finite, {"y stops being finite"});
    CHECK(std::abs(broken.reached().t - 1) < 1e-12);

    const auto wave = equation([](double t, double) { return std::cos(t); }, 0, {0, 1});
    CHECK(std::abs(try_bdf(wave, {1e-8, 0}).value()(1).y - std::sin(1.0)) < 1e-7);

    const auto onset = try_bdf(
        equation([](double t, double y) { return t < 100 ? 0 : 0.01 * (1e6 - y); }, 0, {0, 365}));
    CHECK(std::abs(onset.value()(365).y / (1e6 * (1 - std::exp(-2.65))) - 1) < 1e-7);

    const auto sliding =
        try_bdf(equation([](double, double y) { return y > 0 ? -1.0 : 1.0; }, 1, {0, 2}));
    CHECK((!sliding.ok() || std::abs(sliding.reached().x.y) < 1e-8));
}

TEST_CASE("VariableBdf stays at or above 0, and keeps its past when it is cut off there") {
    const auto solve = [](const auto& problem, const Tolerance& tolerance) {
        return ode::try_solve(problem, VariableBdf{}, tolerance, ode::non_negative);
    };
    const Tolerance loose{1e-3, 1e-6};
    const auto run =
        solve(equation([](double, double y) { return -y; }, 1, {0, 50}), {1e-4, 1e-6}).value();
    CHECK(run.size() < 150);
    for (int i = 0; i <= 1000; ++i) {
        const double y = run(i / 20.0).y;
        REQUIRE((y >= 0 && std::abs(y - std::exp(-i / 20.0)) < 1e-3));
    }
    const auto knee = equation([](double t, double y) { return 1e4 * y * (1 - t - y); }, 1, {0, 2});
    CHECK(solve(knee, loose).value()(2).y < 1e-5);
    CHECK(solve(equation([](double, double y) { return -std::sqrt(y); }, 1, {0, 3}), {})
              .value()(3)
              .y < 1e-12);
    const auto drain = solve(equation([](double, double) { return -1.0; }, 1, {0, 2}), loose);
    check_fails(drain, ErrorCode::negative, {"y is driven below 0"});
    CHECK(std::abs(drain.reached().t - 1) < 1e-5);
}

TEST_CASE("VariableBdf starts afresh at stops, actions and events") {
    const auto pulse =
        equation([](double t, double y) { return t >= 1 && t < 2 ? 0 : -y; }, 1, {0, 5});
    const auto refill = ode::event([](const auto& x) { return x.y - 0.1; }, ode::Crossing::falling)
                            .then([](auto& x) { x.y = 1; });
    const auto run = ode::solve(pulse, VariableBdf{}, Tolerance{1e-9, 1e-12}, ode::stops({1, 2}),
                                ode::action(0.5, [](auto& x) { x.y *= 2; }), refill);
    const double emptied = 1 + std::log(20.0);
    REQUIRE(run.events().size() == 1);
    CHECK(std::abs(run.events()[0].t - emptied) < 1e-7);
    CHECK(std::abs(run(1.5).y - (2 / std::numbers::e)) < 1e-7);
    CHECK(std::abs(run(5).y - std::exp(emptied - 5)) < 1e-7);
    CHECK(run.statistics().rejected < 5);
}

TEST_CASE("VariableBdf obeys bounds and a step control") {
    const auto decay = equation([](double, double y) { return -y; }, 1, {0, 1});
    const auto run = ode::solve(decay, VariableBdf{}, Tolerance{1e-5},
                                ode::StepBounds{.first = 0.001, .maximum = 0.02},
                                ode::step_control(ode::PiControl{.greatest_factor = 1.1}));
    CHECK(run[1].t == 0.001);
    for (std::size_t i = 2; i < run.size(); ++i) {
        CHECK(run[i].t - run[i - 1].t <=
              std::min(0.02, 1.1 * (run[i - 1].t - run[i - 2].t)) + 1e-15);
    }
    CHECK(std::abs(run.back().x.y - std::exp(-1.0)) < 1e-5);
}

TEST_CASE("On a linear system, VariableBdf keeps its Jacobian and mostly iterates once") {
    const auto run = ode::solve(rod(), VariableBdf{}, Tolerance{1e-8, 1e-8});
    for (const double t : {1e-4, 0.003, 0.2, 1.0}) {
        CHECK(support::distance(run(t).u, rod_at(t)) < 1e-7);
    }
    const ode::Statistics& work = run.statistics();
    CHECK(20 * work.jacobians < work.steps);
    CHECK(2 * work.evaluations < 3 * work.steps);
}

TEST_CASE("VariableBdf gives sensitivities with the values' own Jacobian") {
    const auto found =
        ode::sensitivities(rod(), {"rate"}, {0.001, 0.5}, VariableBdf{}, Tolerance{1e-9, 1e-9});
    for (const auto& [t, x] : found.derivatives[0]) {
        CHECK(support::distance(1000.0 * ode::flatten(x), rod_at(t, true)) < 1e-7);
    }
}

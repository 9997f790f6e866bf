#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace ode = odelith;
using ode::ErrorCode;
using ode::final_state;
using support::Decay;
using support::equation;

namespace {

constexpr ode::Taylor<12> taylor;
constexpr ode::Tolerance tight{1e-13, 1e-14};

/// One separable equation for each operation.
struct EveryFunction {
    template <class T>
    using Row = std::array<T, 12>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Row<T>, y));
    };
    template <class T>
    using Parameters = Decay::Parameters<T>;

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const Row<T>& y = x.y;
        return {{ode::exp(-y[0]), y[1] * ode::log(2 * y[1]), ode::sqrt(y[2]), ode::sin(y[3]),
                 ode::cos(y[4]), ode::tanh(y[5]), ode::pow(y[6], p.rate), (1 + t) / y[7],
                 ode::pow(p.rate, t), 1 - ode::pow(t, 3) + (t / ode::exp(p.rate)),
                 ode::where((p.rate > 1 || p.rate == 0) && y.size() > 1, y[10],
                            -y[10] * ode::max(p.rate, 2)),
                 T(1) / 3}};
    }
};

struct Powers : Decay {
    double share = 1;
    int power = 1;

    template <class T>
    [[nodiscard]] constexpr State<T> rhs(const T& /*t*/, const State<T>& x,
                                         const Parameters<T>& p) const {
        return {-share * p.rate * ode::pow(x.y, power)};
    }
};

/// y' = t^rate
struct PowerOfTime : Decay {
    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& /*x*/, const Parameters<T>& p) {
        return {ode::pow(t, p.rate)};
    }
};

} // namespace

TEST_CASE("Each function's recurrence gives the exact solution") {
    ode::Problem<EveryFunction> problem{.parameters = {0.25}, .span = {0, 1}};
    problem.initial.y.fill(1);
    const double e = std::exp(1.0);
    const std::array exact{std::log(e + 1),
                           std::pow(2, e) / 2,
                           2.25,
                           2 * std::atan(std::tan(0.5) * e),
                           std::asin(std::tanh(1 + std::atanh(std::sin(1.0)))),
                           std::asinh(std::sinh(1.0) * e),
                           std::pow(1.75, 4.0 / 3),
                           2.0,
                           1 - (0.75 / std::log(0.25)),
                           1.75 + (std::exp(-0.25) / 2),
                           std::exp(-2.0),
                           4.0 / 3};
    CHECK(support::relative_distance(ode::solve(problem, taylor, tight, final_state), exact) <
          1e-13);
}

TEST_CASE("The tape's Jacobian is that of dual numbers") {
    namespace detail = ode::detail;
    static_assert(detail::HasTapeJacobian<EveryFunction, double>);
    const EveryFunction model;
    const EveryFunction::Parameters<double> p{0.25};
    detail::System<EveryFunction, double> f(model, p, {0, 1, 0});
    const detail::Point<double, 12> at{0.7, ode::Vector<double, 12>::generate([](std::size_t i) {
                                           return 0.3 + (0.1 * static_cast<double>(i));
                                       })};
    detail::Linearisation<ode::ExactJacobian, double, 12, true> duals;
    duals.update(f, at, f(at.t, at.x), 0.1);
    detail::TapeJacobian<EveryFunction, double> tape;
    CHECK(tape.update(detail::tape_constants(model, p), at) == 0);
    CHECK(support::distance(tape.by_time(), duals.by_time()) < 1e-14);
    duals.by_state().for_each_entry([&](std::size_t i, std::size_t j, double entry) {
        CHECK(std::abs(tape.by_state()(i, j) - entry) < 1e-14);
    });
}

TEST_CASE("A model object's numbers are its own, not those that were recorded") {
    ode::Problem<Powers> problem{{1}, {2}, {0, 1}, {{}, 0.25, 1}};
    CHECK(std::abs(ode::solve(problem, taylor, tight, final_state).y - std::exp(-0.5)) < 1e-13);
    problem.model.power = 2;
    support::check_fails(ode::try_solve(problem, taylor, tight, final_state),
                         ErrorCode::unsupported, {"other operations"});
    support::check_fails(ode::try_solve(problem, ode::AdamsBashforth<2, ode::Taylor<2>>{},
                                        ode::Step{0.1}, final_state),
                         ErrorCode::unsupported, {"other operations"});
}

TEST_CASE("A whole power that is a parameter has a series at and across 0") {
    for (const double start : {0.0, -0.5}) {
        for (const double power : {0.0, 1.0, 2.0, 5.0, 20.0}) {
            const ode::Problem<PowerOfTime> problem{{0}, {power}, {start, 1}};
            const double exact = (1 - std::pow(start, power + 1)) / (power + 1);
            CHECK(std::abs(ode::solve(problem, taylor, tight, final_state).y - exact) < 1e-12);
        }
    }
}

TEST_CASE("Terms that vanish do not pass for a small error") {
    const auto flat =
        equation([](const auto& t, const auto& /*y*/) { return 21 * ode::pow(t, 20); }, 0, {0, 1});
    CHECK(std::abs(ode::solve(flat, taylor, tight, final_state).y - 1) < 1e-12);

    const auto pulse = equation(
        [](const auto& t, const auto& y) { return ode::exp(-ode::pow(t - 50, 2)) - (y / 50); }, 1,
        {0, 100});
    const double exact = std::exp(-2.0) + (std::sqrt(std::acos(-1.0)) * std::exp(-1 + 1e-4));
    CHECK(std::abs(ode::solve(pulse, taylor, tight, final_state).y - exact) < 1e-12);
}

TEST_CASE("Functions of a polynomial in time have their series") {
    const auto sum = equation(
        [](const auto& t, const auto& /*y*/) {
            const auto u = 1 + t;
            return ode::log(u) + ode::sqrt(u * u * u) + ode::pow(u, -1.5) + ode::pow(u, 0.5) +
                   ode::pow(u, -0.5) + ode::pow(u, 1.5);
        },
        0, {0, 3});
    const double exact = ((4 * std::log(4.0)) - 3) + 12.4 + 1 + (14.0 / 3) + 2 + 12.4;
    CHECK(std::abs(ode::solve(sum, taylor, tight, final_state).y - exact) < 1e-11);
}

TEST_CASE("Only forcing by a few sinusoids goes without checks inside the step") {
    const auto checks_inside = [](auto slope) {
        constexpr const auto& tape = ode::detail::recording_of<support::Equation<decltype(slope)>>;
        return ode::detail::may_hide_pulse(tape.nodes, tape.slopes, 12);
    };
    CHECK_FALSE(checks_inside([](auto /*t*/, auto y) { return ode::sin(y) / y; }));
    CHECK_FALSE(checks_inside([](auto t, auto y) { return y * ode::cos((t - 1) / 3) / (1 + y); }));
    CHECK(checks_inside([](auto t, auto y) { return t * y; }));
    CHECK(checks_inside([](auto t, auto /*y*/) { return ode::sin(t * t); }));
    CHECK(checks_inside([](auto t, auto y) { return ode::sin(t * y); }));
    CHECK(checks_inside([](auto t, auto /*y*/) { return ode::exp(ode::cos(t)); }));
    CHECK(checks_inside([](auto t, auto y) { return y / (2 + ode::cos(t)); }));
    CHECK(checks_inside([](auto t, auto /*y*/) { return ode::pow(ode::sin(t), 20); }));

    const auto seasonal =
        equation([](const auto& t, const auto& y) { return 1e-6 * ode::sin(t) * y; }, 1, {0, 100});
    CHECK(std::abs(ode::solve(seasonal, taylor, tight, final_state).y -
                   std::exp(1e-6 * (1 - std::cos(100.0)))) < 1e-12);
}

TEST_CASE("Taylor reports a point with no series, and a solution with no bound") {
    const auto root = [](const auto& /*t*/, const auto& y) { return 1 + ode::sqrt(y); };
    support::check_fails(ode::try_solve(equation(root, 0, {0, 1}), taylor, tight, final_state),
                         ErrorCode::non_finite, {"y has no Taylor series at t = 0"});

    const auto square = [](const auto& /*t*/, const auto& y) { return y * y; };
    const auto burst = ode::try_solve(equation(square, 1, {0, 2}), taylor, tight, final_state);
    support::check_fails(burst, ErrorCode::step_too_small, {"no bound"});
    CHECK(std::abs(burst.reached().t - 1) < 1e-9);
}

#include "support/checks.hpp"
#include "support/delay_models.hpp"

#include <odelith/delay.hpp>

#include <cmath>
#include <vector>

namespace {

namespace ode = odelith;
using ode::ErrorCode;
using support::check_fails;
using support::delayed_decay;
using support::delayed_decay_at;
using support::lagged;
using Past = support::Lagged::Past;

/// The response of the delayed decay to a jump of 1 at the time 0.
double response(double t) { return t < 0 ? 0 : delayed_decay_at(t - 1, 1); }

TEST_CASE("Actions, events and stops send their breaking points forward") {
    const auto dose = [](double /*t*/, auto& x) { x.y += 1; };
    const auto choices = [&](double h) {
        return ode::solve(delayed_decay(1, 9, [](double t) { return t < -0.25 ? 0.0 : 1.0; }),
                          ode::Rk4{}, ode::Step{h}, ode::stops({-0.25}), ode::action(1.3, dose),
                          ode::event([](double, const auto& x) { return x.y - 0.9; }));
    };
    // The history is that of a jump at -0.25, which holds until 0.75.
    const double exact = response(9.25) + response(9 - 1.3);
    const auto run = choices(0.01);
    CHECK(std::abs(run(9).y - exact) < 1e-9);
    CHECK(std::abs(choices(0.08)(9).y - exact) > 100 * std::abs(choices(0.02)(9).y - exact));
    REQUIRE_FALSE(run.events().empty());
    CHECK(std::abs(run.events()[0].t - 0.85) < 1e-12);
}

TEST_CASE("An Integrator keeps its past through copies and changes") {
    ode::Integrator integrator(delayed_decay(1, 9));
    CHECK(std::abs(integrator.advance_to(2.4).y - delayed_decay_at(2.4, 1)) < 1e-8);
    auto copy = integrator;
    integrator.set_state({integrator.state().y + 1});
    CHECK(std::abs(integrator.advance_to(9).y - delayed_decay_at(9, 1) - response(6.6)) < 1e-7);
    CHECK(std::abs(copy.advance_to(9).y - delayed_decay_at(9, 1)) < 1e-8);

    ode::Integrator longer(delayed_decay(1, 9));
    longer.advance_to(1);
    longer.set_parameters({2});
    CHECK(std::abs(longer.advance_to(3).y + 1.5) < 1e-10); // 0 - 1 - 1/2
}

TEST_CASE("A run is a history if it reaches back by the lag") {
    const auto with_run_from = [](double start) {
        const auto constant = [](double, double, double, const Past&) { return 0.0; };
        const auto decay = [](double, double, double lag, const Past& past) { return -past(lag); };
        const ode::Problem<support::Lagged> later{{1}, {1}, {0, 3}, {decay}};
        return ode::try_solve(ode::delayed(later, ode::solve(lagged(constant, 1, 1, {start, 0}))));
    };
    const auto enough = with_run_from(-1);
    REQUIRE(enough);
    CHECK(std::abs(enough.value()(3).y - delayed_decay_at(3, 1)) < 1e-8);
    check_fails(with_run_from(-0.5), ErrorCode::invalid_time, {"past(1)", "history", "time -1"});
}

TEST_CASE("A lag or a history that cannot be used is an error that says so") {
    check_fails(ode::try_solve(delayed_decay(-1, 5)), ErrorCode::invalid_input,
                {"past(-1)", "not negative"});
    check_fails(ode::try_solve(delayed_decay(1, -5)), ErrorCode::invalid_input, {"backward"});
    check_fails(ode::try_solve(delayed_decay(1, 5, [](double t) { return std::sqrt(-t - 0.5); })),
                ErrorCode::invalid_input, {"history", "not finite"});
    const auto with_lag = [](double (*lag)(double)) {
        // The comparison would hide a NaN.
        return lagged([lag](double t, double, double,
                            const Past& past) { return past(lag(t)) > 5 ? 0.0 : -0.1; },
                      1, 0, {0, 5});
    };
    for (const auto& problem : {with_lag([](double t) { return 2 - t; }),
                                with_lag([](double t) { return t < 2 ? 1 : support::nan; }),
                                with_lag([](double t) { return t < 2 ? 1 : support::infinity; })}) {
        const auto result = ode::try_solve(problem);
        check_fails(result, ErrorCode::invalid_input, {"past(", "t = 2", "finite"});
        check_fails(ode::try_solve(problem, ode::Rk4{}, ode::Step{0.1}), ErrorCode::invalid_input,
                    {"past(", "t = 2"});
    }
    auto bounded = delayed_decay(2, 5);
    bounded.longest_lag = 1.5;
    check_fails(ode::try_solve(bounded), ErrorCode::limit_reached, {"past(2)", "longest_lag"});
    bounded.longest_lag = support::nan;
    check_fails(ode::try_solve(bounded), ErrorCode::invalid_input, {"longest_lag"});

    const auto sliding = lagged(
        [](double t, double y, double, const Past& past) { return (2 * past(t - (y - 0.25))) - 1; },
        0, 0, {0, 5});
    CHECK_FALSE(ode::try_solve(sliding).ok());
}

TEST_CASE("A run forgets what its lags do not need, unless it is told the longest") {
    // y = t throughout, so the term of the late, long lag is 0 if its value is right.
    auto problem = lagged(
        [](double t, double, double lag, const Past& past) {
            return 1 + (t - lag - past(lag)) + (t > 90 ? past(80) - (t - 80) : 0);
        },
        0, 0.5, {0, 100}, [](double t) { return t; });
    check_fails(ode::try_solve(problem, ode::Rk4{}, ode::Step{0.01}), ErrorCode::limit_reached,
                {"past(80)", "kept", "longest_lag"});
    problem.longest_lag = 80;
    CHECK(std::abs(ode::solve(problem, ode::Rk4{}, ode::Step{0.01}).back().x.y - 100) < 1e-9);
}

/// A lag for each of any number of compartments.
struct Patches {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (std::vector<T>, lags));
    };

    template <class T>
    static void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                         const Parameters<T>& p, const auto& past) {
        for (std::size_t i = 0; i < x.y.size(); ++i) {
            change.y[i] = -past(p.lags[i]).y[i];
        }
    }
};

TEST_CASE("Many unrelated lags, on sizes known at run time") {
    ode::Problem<Patches> problem{{std::vector(12, 1.0)}, {}, {0, 6}};
    for (int i = 0; i < 12; ++i) {
        problem.parameters.lags.push_back(std::sqrt(0.3 + (0.11 * i)));
    }
    const auto end = ode::solve(ode::delayed(problem, problem.initial), ode::Tsitouras5{},
                                ode::Tolerance{1e-8, 1e-10}, ode::final_state);
    for (std::size_t i = 0; i < end.y.size(); ++i) {
        CHECK(std::abs(end.y[i] - delayed_decay_at(6, problem.parameters.lags[i])) < 1e-7);
    }
    check_fails(ode::try_solve(ode::delayed(problem, {{1.0}}), ode::Tsitouras5{}, ode::Tolerance{},
                               ode::final_state),
                ErrorCode::invalid_input, {"the history"});
}

} // namespace

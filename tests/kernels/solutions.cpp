#include "support/checks.hpp"

#include <odelith/kernels.hpp>
#include <odelith/mittag_leffler.hpp>
#include <odelith/models/sir.hpp>

#include <cmath>
#include <functional>

// The literal values are closed forms, which agree with Laplace inversion to 14 digits.
namespace {

namespace ode = odelith;
using ode::ErrorCode;
using ode::models::Sir;
using support::check_fails;

struct Scalar {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate), (T, ramp), (T, step));
    };

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return {(p.rate * x.y) + (p.ramp * t) + (t < 2 ? T(0) : p.step)};
    }
};

const ode::Problem<Scalar> ramp{{0}, {-1, 1, 0}, {0, 5}};
const ode::Problem<Scalar> decay{{1}, {-1, 0, 0}, {0, 5}};

bool warns_of_jump(const auto& run) {
    return run.warnings().size() == 1 && run.warnings()[0].code == ode::WarningCode::initial_jump;
}

TEST_CASE("Caputo-Fabrizio problems have their exact solutions") {
    const auto smooth = ode::solve(ode::caputo_fabrizio(ramp, 0.8));
    CHECK(std::abs(smooth(1).y - 0.39177139879074) < 1e-8);
    CHECK(std::abs(smooth(5).y - 3.7945924916841) < 1e-8);
    CHECK(smooth.warnings().empty());

    const auto jumping = ode::caputo_fabrizio(decay, 0.8);
    const auto run = ode::solve(jumping);
    CHECK(std::abs(run(0).y - (5.0 / 6)) < 1e-14);
    CHECK(std::abs(run(1).y - 0.42784759919383) < 1e-8);
    CHECK(warns_of_jump(run));

    const auto continuous = ode::solve(ode::without_initial_jump(jumping));
    CHECK(continuous(0).y == 1);
    CHECK(std::abs(continuous(1).y - 0.51341711903259) < 1e-8);
    CHECK(continuous.warnings().empty());

    const auto error = [&](double h) {
        return std::abs(ode::solve(jumping, ode::Rk4{}, ode::Step{h})(1).y - 0.42784759919383);
    };
    CHECK(std::abs(std::log2(error(0.05) / error(0.025)) - 4) < 0.2);
    CHECK(std::abs(ode::solve(jumping, ode::Rodas5{})(1).y - 0.42784759919383) < 1e-7);
}

TEST_CASE("Atangana-Baleanu problems have their exact solutions") {
    const auto smooth = ode::solve(ode::atangana_baleanu(ramp, 0.8));
    CHECK(std::abs(smooth(1).y - 0.41849818558693) < 1e-8);
    CHECK(std::abs(smooth(5).y - 3.5122794701825) < 1e-8);
    CHECK(smooth.warnings().empty());

    const auto jumping = ode::atangana_baleanu(decay, 0.8);
    const auto run = ode::solve(jumping);
    CHECK(std::abs(run(1).y - 0.43047478687885) < 1e-8);
    CHECK(std::abs(run(5).y - 0.1248949094272) < 1e-8);
    CHECK(warns_of_jump(run));
    CHECK(std::abs(ode::solve(ode::without_initial_jump(jumping))(1).y - 0.51656974425462) < 1e-8);
    CHECK(std::abs(ode::solve(jumping, ode::FractionalAbm<>{}, ode::Step{0.003})(1).y -
                   0.43047478687885) < 1e-5);

    CHECK(std::abs(ode::solve(ode::atangana_baleanu(ramp, 0.8, ode::gamma_normalisation))(1).y -
                   0.449249090894) < 1e-8);
    CHECK(std::abs(
              ode::solve(ode::atangana_baleanu(decay, 0.8, 0.2 + (0.8 / std::tgamma(0.8))))(1).y -
              0.39610653541653) < 1e-8);
}

TEST_CASE("Any order and any stiffness") {
    for (const double order : {0.05, 0.5, 1 - 1e-9, 1.0}) {
        for (const double rate : {-1e9, -1.0, 0.5}) {
            const ode::Problem<Scalar> problem{{1}, {rate, 0, 0}, {0, 2}};
            const double start = 1 / (1 - ((1 - order) * rate));
            const double k = order * rate * start;
            CAPTURE(order, rate);
            CHECK(std::abs(ode::solve(ode::caputo_fabrizio(problem, order))(1.5).y -
                           (start * std::exp(1.5 * k))) < 1e-7 * start);
            CHECK(std::abs(ode::solve(ode::atangana_baleanu(problem, order))(1.5).y -
                           (start * ode::mittag_leffler(order, k * std::pow(1.5, order)))) <
                  1e-7 * start);
        }
    }
}

TEST_CASE("The state jumps where rhs does") {
    // By superposition: a unit step at the time 2 adds 1 - (5/6) E(-k t), with k = 2/3.
    const auto exact = [](double t) {
        return (5.0 / 6 * std::exp(-2 * t / 3)) +
               (t < 2 ? 0 : 1 - (5.0 / 6 * std::exp(-2 * (t - 2) / 3)));
    };
    auto stepped = ode::caputo_fabrizio(decay, 0.8);
    stepped.parameters.step = 1;
    CHECK(std::abs(ode::solve(stepped)(4).y - exact(4)) < 1e-7);

    // The event switches on, after the time 2, what the action has switched off before it.
    const auto off = ode::action(1.0, [](double, auto&, auto& p) { p.step = 0; });
    const auto on = ode::event([](const auto& x) { return x.y - 0.1; }, ode::Crossing::falling)
                        .then([](double, auto&, auto& p) { p.step = 1; });
    const auto run = ode::solve(stepped, ode::Rk4{}, ode::Step{0.01}, off, on);
    const double fired = 1.5 * std::log(25.0 / 3);
    REQUIRE(run.events().size() == 1);
    CHECK(std::abs(run.events()[0].t - fired) < 1e-9);
    CHECK(std::abs(run(run.events()[0].t).y - 0.1 - (1.0 / 6)) < 1e-9);
    CHECK(std::abs(run(5).y - (5.0 / 6 * std::exp(-10.0 / 3)) - 1 +
                   (5.0 / 6 * std::exp(-2 * (5 - fired) / 3))) < 1e-9);

    ode::Integrator integrator(ode::atangana_baleanu(decay, 0.8));
    const double before = integrator.advance_to(2.5).y;
    integrator.set_parameters({-1, 0, 1});
    CHECK(std::abs(integrator.state().y - before - (1.0 / 6)) < 1e-10);
    const double step = 1 - (5.0 / 6 * ode::mittag_leffler(0.8, -2 * std::pow(2.5, 0.8) / 3));
    CHECK(std::abs(integrator.advance_to(5).y - 0.1248949094272 - step) < 1e-7);
}

TEST_CASE("Of several roots, the jump goes to the one that stays positive") {
    const ode::Problem<Sir> fast{{1 - 1e-6, 1e-6, 0}, {20, 0.5}, {0, 3}};
    const auto run = ode::solve(ode::caputo_fabrizio(fast, 0.8));
    // With c = 0.2: S = S0 / (1 + 4 I) and S + 1.1 I = 1.
    CHECK(std::abs(run(0).infectious - ((2.9 + std::sqrt((2.9 * 2.9) + 17.6e-6)) / 8.8)) < 1e-12);
    const auto end = run(3);
    CHECK(std::abs(end.susceptible + end.infectious + end.recovered - 1) < 1e-10);
}

TEST_CASE("A kernel problem with no solution, or with bad input, is an error") {
    for (const auto& [order, rate] : {std::pair(0.8, 5.0), {0.9, 10.0}, {0.5, 2.0}, {0.8, 6.0}}) {
        const ode::Problem<Scalar> problem{{1}, {rate, 0, 0}, {0, 1}};
        check_fails(ode::try_solve(ode::caputo_fabrizio(problem, order)), ErrorCode::singular,
                    {"no solution", "t = 0"});
        check_fails(ode::try_solve(ode::atangana_baleanu(problem, order)), ErrorCode::singular,
                    {"no solution"});
    }
    for (const double order : {0.0, 1.2, support::nan}) {
        check_fails(ode::try_solve(ode::atangana_baleanu(decay, order)), ErrorCode::invalid_input,
                    {"(0, 1]"});
    }
    check_fails(ode::try_solve(ode::caputo_fabrizio(decay, 0.8, 0)), ErrorCode::invalid_input,
                {"normalisation"});
    check_fails(ode::try_solve(ode::caputo_fabrizio(ode::Problem<Scalar>{{1}, {}, {1, 0}}, 0.8)),
                ErrorCode::invalid_input, {"backward"});
}

} // namespace

#include "support/orders.hpp"

#include <cmath>

namespace ode = odelith;
using ode::Rational;
using support::check_order;

namespace {

constexpr ode::Tableau<3> kutta{
    .c = {0, 0.5, 1},
    .a = {{}, {0.5}, {-1, 2}},
    .b = {Rational(1, 6), Rational(2, 3), Rational(1, 6)},
};

constexpr ode::Tableau<6> butcher{
    .c = {0, 0.25, 0.25, 0.5, 0.75, 1},
    .a = {{},
          {0.25},
          {0.125, 0.125},
          {0, -0.5, 1},
          {3.0 / 16, 0, 0, 9.0 / 16},
          {-3.0 / 7, 2.0 / 7, 12.0 / 7, -12.0 / 7, 8.0 / 7}},
    .b = {7.0 / 90, 0, 32.0 / 90, 12.0 / 90, 32.0 / 90, 7.0 / 90},
    .order = 5,
};

/// Simpson's weights, so fourth order in quadrature, but only second on a real equation.
constexpr ode::Tableau<3> simpson{
    .c = {0, 0.5, 1},
    .a = {{}, {0.5}, {0, 1}},
    .b = {1.0 / 6, 2.0 / 3, 1.0 / 6},
};

struct HandWrittenRalston {
    static constexpr int order = 2;

    template <class F, class T, class X>
    X step(F& f, const T& t, const X& x, const T& h) const {
        const X first = f(t, x);
        const X second = f(t + (2 * h / 3), x + ((2 * h / 3) * first));
        return x + ((h / 4) * (first + (T(3) * second)));
    }
};

} // namespace

TEST_CASE("The shipped tableaus converge at their orders") {
    check_order<ode::Euler>(1, 200);
    check_order<ode::Midpoint>(2, 200);
    check_order<ode::Heun>(2, 200);
    check_order<ode::Rk4>(4, 200);
    check_order<ode::ThreeEighths>(4, 200);
}

TEST_CASE("The extrapolated midpoint rule reaches any even order") {
    check_order<ode::ExtrapolatedMidpoint<6>>(6, 60);
    check_order<ode::ExtrapolatedMidpoint<8>>(8, 30);
}

TEST_CASE("The order of a user's tableau is found at compile time") {
    check_order<ode::RungeKutta<kutta>>(3, 200);
    check_order<ode::RungeKutta<butcher>>(5, 200);
    check_order<ode::RungeKutta<simpson>>(2, 200);
}

TEST_CASE("A user's stepper works alone, as a starter and for interpolation") {
    STATIC_REQUIRE(ode::OneStepMethod<HandWrittenRalston, support::Spiral>);
    check_order<HandWrittenRalston>(2, 200);
    check_order<ode::AdamsBashforth<4, HandWrittenRalston>>(3, 2000);
    const auto run = ode::solve(support::decay(1), HandWrittenRalston{}, ode::Step{0.5});
    CHECK(std::abs(run(0.25).y - (1 - 0.25 + (0.25 * 0.25 / 2))) < 1e-15);
}

TEST_CASE("A step of RK4 on decay is the Taylor polynomial, in a constant expression") {
    constexpr double y =
        ode::solve(support::decay(0.5), ode::Rk4{}, ode::Step{0.5}, ode::final_state).y;
    STATIC_REQUIRE(ode::abs(y - (1 - 0.5 + (1.0 / 8) - (1.0 / 48) + (1.0 / 384))) < 2e-16);
}

TEST_CASE("Each step costs one evaluation for each stage") {
    const auto run = ode::solve(support::decay(1), ode::RungeKutta<butcher>{}, ode::Step{0.1});
    CHECK(run.statistics() == ode::Statistics{.steps = 10, .evaluations = 60});
}

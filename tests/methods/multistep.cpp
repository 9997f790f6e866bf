#include "support/orders.hpp"

#include <cmath>
#include <cstddef>
#include <utility>

namespace ode = odelith;
using ode::Rational;
using support::check_order;

namespace {

constexpr ode::MultistepFormula<2> leapfrog{.states = {0, 1}, .slopes = {2}, .order = 2};
constexpr ode::MultistepFormula<2> damped{.states = {0.5, 0.5}, .slopes = {1.75, -0.25}};

template <class Method>
double error_ratio_on_decay() {
    const auto error = [](double steps) {
        return ode::solve(support::decay(1), Method{}, ode::Step{1 / steps}, ode::final_state).y -
               std::exp(-1.0);
    };
    return error(40) / error(80);
}

} // namespace

TEST_CASE("Adams coefficients are the tabulated fractions") {
    STATIC_REQUIRE(ode::adams_bashforth<4>.slopes ==
                   std::array<ode::Coefficient, 4>{Rational(55, 24), Rational(-59, 24),
                                                   Rational(37, 24), Rational(-9, 24)});
    STATIC_REQUIRE(ode::adams_bashforth<8>.slopes[0] == Rational(434241, 120960));
    STATIC_REQUIRE(ode::adams_bashforth<8>.slopes[7] == Rational(-36799, 120960));
    STATIC_REQUIRE(ode::adams_moulton<5>.next_slope == Rational(251, 720));
    STATIC_REQUIRE(ode::adams_moulton<5>.slopes[1] == Rational(-264, 720));
}

TEST_CASE("Adams-Bashforth of 1 to 8 steps keeps its order with the default starter") {
    []<std::size_t... K>(std::index_sequence<K...>) {
        (check_order<ode::AdamsBashforth<K + 1>>(K + 1, 160), ...);
    }(std::make_index_sequence<8>{});
}

TEST_CASE("A starter allows one order more than its own") {
    check_order<ode::AdamsBashforth<4, ode::Euler>>(2, 400);
    check_order<ode::AdamsBashforth<4, ode::Heun>>(3, 2000);
    check_order<ode::AdamsBashforth<5, ode::Rk4>>(5, 200);
    CHECK(std::abs(error_ratio_on_decay<ode::AdamsBashforth<4, ode::Rk4>>() - 16) < 1);
    CHECK(std::abs(error_ratio_on_decay<ode::AdamsBashforth<4, ode::Euler>>() - 4) < 0.25);
}

TEST_CASE("A user's formula may weight older states") {
    check_order<ode::LinearMultistep<leapfrog>>(2, 400);
    check_order<ode::LinearMultistep<damped>>(2, 400);
}

TEST_CASE("Fewer steps than the history give the starter's result") {
    const auto problem = support::decay(0.3);
    CHECK(ode::solve(problem, ode::AdamsBashforth<5, ode::Heun>{}, ode::Step{0.1}).back().x.y ==
          ode::solve(problem, ode::Heun{}, ode::Step{0.1}).back().x.y);
}

TEST_CASE("A multistep solve is a constant expression") {
    constexpr auto end =
        ode::solve(support::decay(1), ode::AdamsBashforth<4>{}, ode::Step{0.01}, ode::final_state);
    STATIC_REQUIRE(ode::abs(end.y - 0.36787944117144233) < 2e-9);
}

#include "support/orders.hpp"
#include "support/stiff_models.hpp"

#include <cmath>
#include <cstddef>
#include <utility>

namespace ode = odelith;
using ode::Rational;
using ode::Step;
using support::check_order;

TEST_CASE("BDF coefficients are the tabulated fractions") {
    STATIC_REQUIRE(ode::bdf<3>.states == std::array<ode::Coefficient, 3>{
                                             Rational(18, 11), Rational(-9, 11), Rational(2, 11)});
    STATIC_REQUIRE(ode::bdf<5>.next_slope == Rational(60, 137));
}

TEST_CASE("Implicit fixed steps converge at their orders") {
    check_order<ode::BackwardEuler>(1, 200);
    check_order<ode::RadauIIA>(5, 40);
    check_order<ode::Rodas5>(5, 40);
    []<std::size_t... K>(std::index_sequence<K...>) {
        (check_order<ode::Bdf<K + 1>>(K + 1, 200), ...);
    }(std::make_index_sequence<5>{});
    check_order<ode::Bdf<4, ode::BackwardEuler>>(2, 400);
    check_order<ode::LinearMultistep<ode::adams_moulton<2>>>(2, 200);
}

TEST_CASE("Backward Euler divides by 1 + h k") {
    CHECK(std::abs(ode::solve(support::decay(1, 1e6), ode::BackwardEuler{}, Step{0.5}).back().x.y *
                       500001 * 500001 -
                   1) < 1e-14);
}

TEMPLATE_TEST_CASE("Steps far longer than the fast scale solve Robertson's problem", "",
                   ode::Bdf<2>, ode::Bdf<5>, ode::RadauIIA) {
    auto problem = support::robertson;
    problem.span.end = 40;
    // Hairer and Wanner's values at t = 40.
    CHECK(support::relative_distance(ode::solve(problem, TestType{}, Step{0.1}, ode::final_state),
                                     std::array{0.7158270687, 9.185534765e-6, 0.2841637457}) <
          1e-4);
}

TEST_CASE("An implicit step without a solution is an error") {
    const auto pole =
        support::equation([](const auto& /*t*/, const auto& y) { return y * y; }, 1, {0, 2});
    support::check_fails(ode::try_solve(pole, ode::BackwardEuler{}, Step{0.5}),
                         ode::ErrorCode::non_finite, {"implicit step of 0.5 from t = 0", "y"});
}

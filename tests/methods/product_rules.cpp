#include "support/checks.hpp"
#include "support/fractional_models.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace ode = odelith;
using ode::DirectHistory;
using ode::FractionalAbm;
using ode::FractionalRectangle;
using ode::FractionalTrapezoid;
using ode::Step;

namespace {

/// y = 1 + t + t^(2 + a) for orders above 1, and without the t below.
template <class Method>
double error(double a, double steps) {
    const double rise = a > 1 ? 1 : 0;
    const auto slope = [=](double t, double y) {
        return (std::tgamma(3 + a) / 2 * t * t) + 1 + (rise * t) + std::pow(t, 2 + a) - y;
    };
    return ode::solve(ode::caputo(support::equation(slope, 1, {0, 1}), a, {rise}), Method{},
                      Step{1 / steps}, ode::final_state)
               .y -
           2 - rise;
}

template <class Method>
double order_seen(double a) {
    return std::log2(error<Method>(a, 200.4) / error<Method>(a, 400.4));
}

} // namespace

TEMPLATE_TEST_CASE("Product rules converge at their orders, also above order 1", "", DirectHistory,
                   ode::ExponentialHistory) {
    const double a = GENERATE(0.5, 1.0, 1.5);
    CAPTURE(a);
    CHECK(std::abs(order_seen<FractionalRectangle<TestType>>(a) - 1) < 0.1);
    CHECK(std::abs(order_seen<FractionalTrapezoid<TestType>>(a) - 2) < 0.1);
    CHECK(std::abs(order_seen<FractionalAbm<TestType>>(a) - std::min(2.0, 1 + a)) < 0.15);
    CHECK(std::abs(error<FractionalAbm<TestType, ode::Corrections<12>>>(a, 100) -
                   error<FractionalTrapezoid<DirectHistory>>(a, 100)) < 1e-12);
}

TEST_CASE("The implicit rules are stable at steps far beyond an explicit one") {
    const auto stiff = ode::caputo(support::decay(1, 1e6), 0.5);
    const double exact = 1 / (1e6 * std::tgamma(0.5));
    CHECK(std::abs((ode::solve(stiff, FractionalRectangle<>{}, Step{0.01}).back().x.y / exact) -
                   1) < 0.01);
    CHECK(std::abs(ode::solve(stiff, FractionalTrapezoid<>{}, Step{0.01}).back().x.y) < 1e-3);
}

TEST_CASE("The predictor-corrector takes orders on both sides of 1") {
    CHECK(std::abs(
              ode::solve(ode::caputo(support::decay(1), 1.05, {0}), FractionalAbm<>{}, Step{1e-3})
                  .back()
                  .x.y -
              0.3651099488672348) < 1e-6);
    const auto end =
        ode::solve(support::steady_push(), FractionalAbm<>{}, Step{0.03}, ode::final_state);
    CHECK(support::distance(end, std::array{1 / std::tgamma(1.5), 0.752252778063675}) < 1e-12);
}

#include "support/orders.hpp"

#include <cmath>
#include <cstddef>

namespace ode = odelith;
using ode::adams_bashforth;
using ode::adams_moulton;
using ode::DefaultStarter;
using support::check_order;

namespace {

// Hamming's method: Milne's predictor with a corrector that damps its spurious roots.
constexpr ode::MultistepFormula<4> milne{.states = {0, 0, 0, 1},
                                         .slopes = {8.0 / 3, -4.0 / 3, 8.0 / 3}};
constexpr ode::MultistepFormula<3> hamming{.states = {9.0 / 8, 0, -1.0 / 8},
                                           .slopes = {6.0 / 8, -3.0 / 8},
                                           .next_slope = 3.0 / 8,
                                           .order = 4};

template <class Mode>
std::size_t evaluations_for_ten_more_steps() {
    const auto count = [](double end) {
        return ode::solve(support::decay(end), ode::AdamsBashforthMoulton<3, ode::Rk4, Mode>{},
                          ode::Step{0.1})
            .statistics()
            .evaluations;
    };
    return count(2) - count(1);
}

} // namespace

TEST_CASE("Adams-Bashforth-Moulton converges at its order in every mode") {
    check_order<ode::AdamsBashforthMoulton<1>>(1, 400);
    check_order<ode::AdamsBashforthMoulton<2>>(2, 400);
    check_order<ode::AdamsBashforthMoulton<4, ode::Rk4>>(4, 400);
    check_order<ode::AdamsBashforthMoulton<6>>(6, 300);
    check_order<ode::AdamsBashforthMoulton<4, ode::Rk4, ode::Pec>>(4, 400);
    check_order<ode::AdamsBashforthMoulton<4, ode::Euler>>(2, 400);
}

TEST_CASE("Each correction gains one order on the predictor") {
    check_order<ode::PredictorCorrector<adams_bashforth<1>, adams_moulton<4>>>(2, 400);
    check_order<ode::PredictorCorrector<adams_bashforth<1>, adams_moulton<4>, DefaultStarter,
                                        ode::Corrections<2>>>(3, 400);
    check_order<ode::PredictorCorrector<adams_bashforth<1>, adams_moulton<4>, DefaultStarter,
                                        ode::Corrections<3>>>(4, 400);
}

TEST_CASE("A user's pair composes") {
    check_order<ode::PredictorCorrector<milne, hamming>>(4, 400);
}

TEST_CASE("Modes cost the evaluations that their names spell") {
    CHECK(evaluations_for_ten_more_steps<ode::Pec>() == 10);
    CHECK(evaluations_for_ten_more_steps<ode::Pece>() == 20);
    CHECK(evaluations_for_ten_more_steps<ode::Corrections<3>>() == 40);
}

TEST_CASE("The fourth-order pair is exact for a cubic") {
    const auto cubic = support::equation([](auto t, auto /*y*/) { return 3 * t * t; }, 0, {0, 1});
    CHECK(std::abs(ode::solve(cubic, ode::AdamsBashforthMoulton<4>{}, ode::Step{0.1}).back().x.y -
                   1) < 1e-15);
}

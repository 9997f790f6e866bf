#include "support/orders.hpp"

#include <dengue/reference.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace ode = odelith;
using ode::DormandPrince5;
using ode::DormandPrince853;
using ode::Tsitouras5;

namespace {

constexpr ode::Tableau<4> bogacki_shampine{
    .c = {0, 0.5, 0.75, 1},
    .a = {{}, {0.5}, {0, 0.75}, {2.0 / 9, 1.0 / 3, 4.0 / 9}},
    .b = {2.0 / 9, 1.0 / 3, 4.0 / 9},
    .embedded = {7.0 / 24, 0.25, 1.0 / 3, 0.125},
};

/// Neither dense rows nor a stage at the end of the step.
constexpr ode::Tableau<6> cash_karp{
    .c = {0, 0.2, 0.3, 0.6, 1, 0.875},
    .a = {{},
          {0.2},
          {3.0 / 40, 9.0 / 40},
          {0.3, -0.9, 1.2},
          {-11.0 / 54, 2.5, -70.0 / 27, 35.0 / 27},
          {1631.0 / 55296, 175.0 / 512, 575.0 / 13824, 44275.0 / 110592, 253.0 / 4096}},
    .b = {37.0 / 378, 0, 250.0 / 621, 125.0 / 594, 0, 512.0 / 1771},
    .embedded = {2825.0 / 27648, 0, 18575.0 / 48384, 13525.0 / 55296, 277.0 / 14336, 0.25},
};

template <class Method>
constexpr auto orders() {
    constexpr const auto& tableau = Method::tableau;
    return std::array{Method::order, ode::detail::runge_kutta_order(tableau.a, tableau.embedded),
                      ode::detail::dense_order(tableau)};
}

} // namespace

TEST_CASE("Steps, estimates and dense output meet their order conditions") {
    CHECK(orders<DormandPrince5>() == std::array{5, 4, 4});
    CHECK(orders<Tsitouras5>() == std::array{5, 4, 4});
    CHECK(orders<DormandPrince853>() == std::array{8, 5, 7});
    CHECK(ode::detail::runge_kutta_order(DormandPrince853::tableau.a,
                                         DormandPrince853::tableau.coarse) == 3);
}

TEST_CASE("A pair also takes fixed steps, and starts a multistep method") {
    support::check_order<DormandPrince5>(5, 400);
    support::check_order<ode::AdamsBashforth<6, Tsitouras5>>(6, 200);
    support::check_order<ode::AdamsBashforth<8, DormandPrince853>>(8, 160);
}

TEMPLATE_TEST_CASE("The error of a pair follows the tolerance", "", DormandPrince5, Tsitouras5,
                   DormandPrince853, ode::RungeKutta<bogacki_shampine>,
                   ode::RungeKutta<cash_karp>) {
    support::check_follows_tolerance<TestType>();
}

TEMPLATE_TEST_CASE("South Sulawesi gives its reference values", "", DormandPrince5, Tsitouras5,
                   DormandPrince853) {
    const auto run = ode::solve(ode::models::HostVector::south_sulawesi(), TestType{},
                                ode::Tolerance{1e-12, 1e-16});
    for (std::size_t row = 0; row < 4; ++row) {
        CHECK(support::relative_distance(run(dengue::reference::south_sulawesi[row].t),
                                         dengue::reference::south_sulawesi_state(row)) < 1e-11);
    }
}

TEST_CASE("The last stage of a step is the first of the next") {
    const auto work =
        ode::solve(support::spiral(4), Tsitouras5{}, ode::StepBounds{.first = 0.01}).statistics();
    CHECK(work.evaluations == 1 + (6 * (work.steps + work.rejected)));
}

TEST_CASE("DormandPrince853 rejects a long step across a jump, wherever in the step that is") {
    double worst = 0;
    for (int k = 1; k < 12; ++k) {
        for (int j = 1; j <= 500; ++j) {
            const double start = k / 12.0;
            const double rate = j / 5000.0;
            const auto campaign = support::equation(
                [=](double t, double y) { return t < start ? 0 : -rate * y; }, 1, {0, 1});
            const auto end = ode::solve(campaign, DormandPrince853{}, ode::Tolerance{1e-6, 1e-9},
                                        ode::StepBounds{.first = 1}, ode::final_state);
            worst = std::max(worst, std::abs(end.y - std::exp(-rate * (1 - start))));
        }
    }
    CHECK(worst < 1e-4);
}

#include "support/checks.hpp"

#include <odelith/ensemble.hpp>
#include <odelith/fit.hpp>
#include <odelith/kernels.hpp>
#include <odelith/mittag_leffler.hpp>
#include <odelith/totals.hpp>

#include <cmath>
#include <cstddef>

namespace {

namespace ode = odelith;

struct Removal {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p, auto& flow) {
        flow("removal", x.y, ode::outside, p.rate * x.y);
    }
};

const ode::Problem<Removal> removal{{1}, {1}, {0, 5}};

double exponential_kernel(double t, double order, double rate, double b = 1) {
    const double start = b / (b + ((1 - order) * rate));
    return start * std::exp(-order * rate * start * t / b);
}

TEST_CASE("A sweep varies a kernel's order") {
    const auto members = ode::grid(ode::caputo_fabrizio(removal, 0.8), {{"order", 0.4, 1, 4}});
    const auto ends = ode::sweep(members, ode::Rk4{}, ode::Step{0.01}, ode::final_state);
    for (std::size_t k = 0; k < 4; ++k) {
        CHECK(std::abs(ends[k].value().y - exponential_kernel(5, members[k].orders.y, 1)) < 1e-10);
    }
}

TEST_CASE("Totals add up in plain time, whatever the normalisation") {
    const auto problem = ode::with_totals<"removal">(ode::caputo_fabrizio(removal, 0.8, 2));
    const auto end = ode::solve(problem, ode::Rk4{}, ode::Step{0.01}, ode::final_state);
    CHECK(std::abs(end.totals[0] - (2.5 * (1 - std::exp(-4 / 2.2)))) < 1e-10);
}

TEST_CASE("Derivatives by the order and by a rate") {
    const auto found = ode::sensitivities(ode::caputo_fabrizio(removal, 0.8, 2), {"order", "rate"},
                                          {2.0}, ode::Rk4{}, ode::Step{0.01});
    const double h = 1e-5;
    CHECK(std::abs(found.by("order")[0].x.y -
                   ((exponential_kernel(2, 0.8 + h, 1, 2) - exponential_kernel(2, 0.8 - h, 1, 2)) /
                    (2 * h))) < 1e-7);
    CHECK(std::abs(found.by("rate")[0].x.y -
                   ((exponential_kernel(2, 0.8, 1 + h, 2) - exponential_kernel(2, 0.8, 1 - h, 2)) /
                    (2 * h))) < 1e-8);
}

TEST_CASE("A fit finds the order of an Atangana-Baleanu problem") {
    const double b = ode::gamma_normalisation(0.7);
    const double start = b / (b + (0.3 * 1.4));
    ode::Observations data;
    for (int k = 1; k <= 10; ++k) {
        data.times.push_back(k / 2.0);
        data.values.push_back(
            start * ode::mittag_leffler(0.7, -0.7 * 1.4 * start / b * std::pow(k / 2.0, 0.7)));
    }
    const auto fit =
        ode::fit(ode::atangana_baleanu(removal, 0.9, ode::gamma_normalisation), data, "y",
                 {{"order", 0.3, 1}, {"rate", 0.1, 5}}, ode::FitOptions{.starts = 1});
    CHECK(std::abs(fit.problem.orders.y - 0.7) < 1e-6);
    CHECK(std::abs(fit.problem.parameters.rate - 1.4) < 1e-6);
    REQUIRE(fit.warnings().size() <= 2);
    CHECK(fit.warnings()[0].code == ode::WarningCode::initial_jump);
}

} // namespace

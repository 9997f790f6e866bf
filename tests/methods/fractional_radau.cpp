#include "support/checks.hpp"
#include "support/fractional_models.hpp"
#include "support/models.hpp"

#include <dengue/reference.hpp>
#include <odelith/mittag_leffler.hpp>
#include <odelith/odelith.hpp>

#include <array>
#include <cmath>

namespace ode = odelith;
using ode::FractionalRadau;
using ode::Tolerance;
using support::decay;

namespace {

constexpr Tolerance tight{1e-11, 1e-13};

template <class P>
double last(const P& problem) {
    return ode::solve(problem, FractionalRadau{}, tight, ode::final_state).y;
}

} // namespace

TEST_CASE("The error follows the tolerance, from the layer at the start to the end") {
    const double order = GENERATE(0.1, 0.4, 0.7, 1.0, 1.5);
    for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
        const auto run = ode::solve(ode::caputo(decay(5), order, {0}), FractionalRadau{},
                                    Tolerance{tolerance, tolerance});
        double worst = 0;
        for (int k = 0; k < 40; ++k) {
            const double t = 5 * std::pow(0.6, k);
            worst = ode::max(worst,
                             std::abs(run(t).y - ode::mittag_leffler(order, -std::pow(t, order))));
        }
        CAPTURE(order, tolerance, worst);
        CHECK((worst < tolerance && worst > tolerance / 1000));
    }
}

TEST_CASE("Linear problems give their Mittag-Leffler values") {
    CHECK(std::abs(last(ode::caputo(decay(1), 0.5)) - 0.427583576155807) < 1e-11);
    CHECK(std::abs(last(ode::caputo(decay(1), 0.02)) - 0.4971138797066253) < 1e-11);
    CHECK(std::abs(last(ode::caputo(decay(5, 10), 0.6)) - 0.017402877449557266) < 1e-12);
    CHECK(std::abs(last(ode::caputo(decay(1), 1.05, {0})) - 0.3651099488672348) < 1e-11);
    CHECK(std::abs(last(ode::caputo(decay(1), 1.5, {2})) - ode::mittag_leffler(1.5, -1) -
                   (2 * ode::mittag_leffler(1.5, 2, -1))) < 1e-11);
    CHECK(std::abs(last(ode::caputo(decay(1), 1)) - std::exp(-1.0)) < 1e-11);
    CHECK(std::abs(last(ode::caputo(decay(1), 0.999999)) - std::exp(-1.0)) < 1e-6);
    auto shifted = ode::caputo(decay(1), 0.1);
    shifted.span = {1000, 1001};
    CHECK(std::abs(last(shifted) - ode::mittag_leffler(0.1, -1)) < 1e-11);
}

TEST_CASE("A smooth problem is solved to a relative error of 1e-14") {
    const support::Smooth smooth{0.5};
    const auto problem = ode::caputo(support::equation(smooth, 0, {0, 1}), 0.5);
    for (const double tolerance : {1e-13, 3e-14}) {
        const auto end = ode::solve(problem, Tolerance{tolerance, tolerance}, ode::final_state);
        CHECK(std::abs((end.y / smooth.exact(1)) - 1) < 1e-14);
    }
}

TEST_CASE("Left to itself, solve takes any Caputo problem") {
    const support::Smooth smooth{0.5};
    CHECK(std::abs(ode::solve(ode::caputo(support::equation(smooth, 0, {0, 1}), 0.5))(0.7).y -
                   smooth.exact(0.7)) < 1e-8);
    CHECK(support::distance(ode::solve(support::steady_push(), ode::final_state),
                            std::array{1 / std::tgamma(1.5), 0.752252778063675}) < 1e-9);
    CHECK(
        std::abs(ode::solve(ode::caputo(ode::Problem<support::Decay, float>{{1}, {1}, {0, 1}}, 0.5))
                     .back()
                     .x.y -
                 0.4275836F) < 1e-5F);
}

TEST_CASE("The published two-pathway scenario gives every reference value") {
    const double order = GENERATE(1.0, 0.9, 0.7);
    const auto run = ode::solve(ode::caputo(ode::models::TwoPathway::published(), order),
                                FractionalRadau{}, Tolerance{1e-9, 1e-18});
    for (const auto& row : dengue::reference::two_pathway) {
        CHECK((row.order != order || support::relative_distance(run(row.t), row.state) < 1e-8));
    }
}

TEST_CASE("A solution without bound ends in an error") {
    const auto result = ode::try_solve(
        ode::caputo(support::equation([](double /*t*/, double y) { return y * y; }, 1, {0, 2}),
                    0.5),
        Tolerance{1e-6});
    support::check_fails(result, ode::ErrorCode::step_too_small, {"y "});
    CHECK(result.reached().x.y > 1e4);
}

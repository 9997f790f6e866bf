#include "support/checks.hpp"

#include <odelith/scalars/lane_powers.hpp>
#include <odelith/scalars/lanes.hpp>

#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

namespace ode = odelith;

TEMPLATE_TEST_CASE("Every operation on lanes is that operation on each lane", "", float, double) {
    using Lanes = ode::detail::Lanes<TestType, 2>;
    const auto formula = []<class T>(const T& x) -> T {
        const T smooth = (ode::exp(-x) * ode::sin(x)) + (ode::cos(x) / ode::sqrt(x + 1)) +
                         ode::log(2 + ode::tanh(x)) + ode::pow(x, 2);
        return ode::where(x > 1 && !(x >= 3), smooth,
                          ode::max(ode::abs(2 - x), 1) + ode::min(x, 2));
    };
    const Lanes x = Lanes::by_lane(
        [](std::size_t lane) { return static_cast<TestType>(lane) * TestType(0.625); });
    ode::detail::lanes_diverged = false;
    const Lanes y = formula(x);
    CHECK_FALSE(ode::detail::lanes_diverged);
    for (std::size_t lane = 0; lane < Lanes::width; ++lane) {
        const TestType expected = formula(x.get(lane));
        CHECK(std::abs(y.get(lane) - expected) <=
              4 * std::numeric_limits<TestType>::epsilon() * expected);
    }
}

TEMPLATE_TEST_CASE("Rough powers on lanes are within 4%", "", float, double) {
    using Lanes = ode::detail::Lanes<TestType>;
    for (int i = -600; i <= 600; ++i) {
        const double exponent = i * 0.17;
        CHECK(std::abs(rough_log2(Lanes(std::exp2(exponent))).get(1) - exponent) < 0.06);
        CHECK(std::abs((rough_exp2(Lanes(exponent)).get(1) / std::exp2(exponent)) - 1) < 0.04);
    }
}

TEST_CASE("Lanes notice when code wants one value of several") {
    using Lanes = ode::detail::Lanes<double>;
    const Lanes counting =
        Lanes::by_lane([](std::size_t lane) { return static_cast<double>(lane); });
    ode::detail::lanes_diverged = false;
    CHECK(static_cast<bool>(counting >= 0));
    CHECK(static_cast<double>(Lanes(2.0)) == 2);
    CHECK_FALSE(ode::detail::lanes_diverged);
    static_cast<void>(static_cast<bool>(counting > 0));
    CHECK(std::exchange(ode::detail::lanes_diverged, false));
    static_cast<void>(static_cast<double>(counting));
    CHECK(std::exchange(ode::detail::lanes_diverged, false));
}

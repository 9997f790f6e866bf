#include "support/drawn_epidemics.hpp"
#include "support/checks.hpp"

#include <odelith/odelith.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ode = odelith;

namespace {

#if defined(__OPTIMIZE__)
constexpr std::uint64_t draws = 300;
#else
constexpr std::uint64_t draws = 4;
#endif

/// The largest relative error on any day. A compartment under a billionth of the population is held
/// to the error allowed at that size.
template <class Run>
double worst_error(const ode::Problem<support::DrawnEpidemic>& problem, const Run& run,
                   int steps_a_day) {
    const auto expected = support::daily_states(problem, steps_a_day);
    double worst = 0;
    for (std::size_t day = 0; day < expected.size(); ++day) {
        worst = ode::max(worst, support::distance(run(static_cast<double>(day)), expected[day],
                                                  1e-9 * problem.model.population, 1));
    }
    return worst;
}

} // namespace

TEST_CASE("The default is right on drawn epidemics, or says that it may not be") {
    std::uint64_t right = 0;
    for (std::uint64_t seed = 0; seed < draws; ++seed) {
        INFO("seed " << seed);
        const auto problem = support::draw_epidemic(seed);
        const auto result = ode::try_solve(problem);
        // The reference is made finer only where the coarse one may be what is wrong.
        if (result.ok() && (worst_error(problem, result.value(), 32) < 1e-4 ||
                            worst_error(problem, result.value(), 256) < 1e-4)) {
            ++right;
        } else {
            CHECK((!result.ok() ||
                   std::ranges::any_of(result.warnings(), [](const ode::Warning& warning) {
                       return warning.code != ode::WarningCode::jump;
                   })));
        }
    }
    CHECK(100 * right >= 99 * draws);
}

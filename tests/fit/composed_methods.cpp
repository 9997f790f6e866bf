#include "support/checks.hpp"
#include "support/split_models.hpp"

#include <odelith/fit.hpp>
#include <odelith/splitting.hpp>

namespace {

namespace ode = odelith;

template <class... Choices>
double fitted_rate(const Choices&... choices) {
    ode::Observations data{.times = {0.5, 1, 1.5}};
    for (const double t : data.times) {
        data.values.push_back(support::Bernoulli::exact(t).y);
    }
    auto problem = support::bernoulli;
    problem.parameters.rate = 0.6;
    return ode::fit(problem, data, "y", {{"rate", 0.2, 2}}, {.starts = 1}, choices...)
        .problem.parameters.rate;
}

} // namespace

TEST_CASE("a fit takes an implicit tableau and a splitting") {
    CHECK(fitted_rate(ode::Esdirk4{}, ode::Tolerance{1e-9, 1e-12}) == Approx(1).epsilon(1e-6));
    CHECK(fitted_rate(ode::Strang<ode::Rk4, ode::Rk4>{}, ode::Step{0.002}) ==
          Approx(1).epsilon(1e-5));
}

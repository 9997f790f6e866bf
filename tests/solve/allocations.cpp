#include "support/allocations.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;
using ode::Step;
using support::allocations_in;

TEMPLATE_TEST_CASE("final_state and Integrator touch no heap", "", ode::Rk4, ode::AdamsBashforth<6>,
                   ode::AdamsBashforthMoulton<4>) {
    const auto problem = support::age_groups();
    double removed = 0;
    CHECK(allocations_in([&] {
              removed = ode::solve(problem, TestType{}, Step{0.07}, ode::final_state).removed;
          }) == 0);
    CHECK(removed > 0.5);
    CHECK(allocations_in(
              [&] { ode::Integrator(problem, TestType{}, Step{0.07}).advance_to(50); }) == 0);
}

TEMPLATE_TEST_CASE("Nor do they with a tolerance, stops and events", "", ode::Tsitouras5,
                   ode::Rodas5, ode::Automatic) {
    const auto threshold = ode::event([](const auto& x) {
                               return x.removed - 0.1;
                           }).then([](auto& x) { x.humans.I[0] = 0; });
    auto problem = support::age_groups();
    problem.parameters.gamma[0] = 1e4;
    problem.span.end = 1;
    CHECK(allocations_in([&] {
              ode::solve(problem, TestType{}, ode::final_state, ode::stops({0.2, 0.5}), threshold);
          }) == 0);
}

TEST_CASE("Allocations do not grow with the number of steps") {
    const auto stored = [](double step) {
        return allocations_in([&] { ode::solve(support::decay(1), ode::Rk4{}, Step{step}); });
    };
    CHECK(stored(0.1) > 0);
    CHECK(stored(1e-4) == stored(0.1));
    const auto fractional = [](double step) {
        return allocations_in([&] {
            ode::solve(ode::caputo(support::decay(1), 0.5), ode::FractionalAbm<>{}, Step{step},
                       ode::final_state);
        });
    };
    CHECK(fractional(1e-4) <= fractional(1e-2) + 2); // the list of exponentials may grow once more
}

TEST_CASE("A refused run allocates no more than its message") {
    CHECK(allocations_in([] {
              static_cast<void>(ode::try_solve(support::decay(1), ode::Rk4{}, Step{1e-8}));
          }) < 10);
}

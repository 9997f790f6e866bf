#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <cmath>
#include <cstddef>
#include <numeric>
#include <random>
#include <vector>

namespace ode = odelith;
using support::distance;

namespace {

template <class Method, class P>
void check_properties(const P& problem, const ode::Step& step) {
    const auto run = ode::solve(problem, Method{}, step);
    const auto total = [](const auto& x) {
        const auto flat = ode::flatten(x);
        return std::accumulate(flat.begin(), flat.end(), 0.0);
    };
    CHECK(std::abs(total(run.back().x) - total(problem.initial)) < 1e-13);
    CHECK(distance(ode::solve(problem, Method{}, step).back().x, run.back().x) == 0);

    // Each way has its own compiled loop, which may fuse other multiplications and additions.
    constexpr double rounding = 1e-13;
    CHECK(distance(ode::solve(problem, Method{}, step, ode::final_state), run.back().x) < rounding);
    ode::Integrator integrator(problem, Method{}, step);
    std::size_t i = 0;
    for (const auto& [t, x] : ode::steps(problem, Method{}, step)) {
        REQUIRE((t == run[i].t && t == integrator.time()));
        REQUIRE(distance(x, run[i].x) + distance(x, integrator.state()) < rounding);
        REQUIRE(integrator.step() == (++i < run.size()));
    }
    CHECK(integrator.statistics() == run.statistics());

    const double middle = std::midpoint(problem.span.start, problem.span.end);
    CHECK(distance(ode::solve(problem, Method{}, step, ode::at({middle}))[0].x, run(middle)) <
          rounding);
}

} // namespace

TEMPLATE_TEST_CASE("Random epidemics keep their total, and every way of solving agrees", "",
                   ode::Rk4, ode::AdamsBashforthMoulton<3>, ode::FractionalAbm<>) {
    std::mt19937 random(2024); // NOLINT(bugprone-random-generator-seed): a repeatable test
    const auto draw = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
    };
    for (int trial = 0; trial < 12; ++trial) {
        auto problem = support::age_groups();
        problem.parameters = {draw(0.1, 0.6), {draw(0.1, 0.3), draw(0.1, 0.3), draw(0.1, 0.3)}};
        problem.initial.humans.I[1] = draw(0, 0.1);
        problem.model.contacts[0][2] = draw(0, 2);
        problem.span = {draw(-5, 5), draw(10, 40)};
        const ode::Step step{draw(0.1, 0.4)};
        CAPTURE(trial);
        if constexpr (std::same_as<TestType, ode::FractionalAbm<>>) {
            check_properties<TestType>(ode::caputo(problem, draw(0.4, 1)), step);
        } else {
            check_properties<TestType>(problem, step);
        }
    }
}

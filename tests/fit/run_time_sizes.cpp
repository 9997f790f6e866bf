#include "support/allocations.hpp"
#include "support/checks.hpp"
#include "support/ring.hpp"

#include <odelith/ensemble.hpp>
#include <odelith/fit.hpp>
#include <odelith/io.hpp>

#include <cmath>
#include <cstddef>
#include <sstream>
#include <vector>

namespace ode = odelith;
using support::ring;

namespace {

/// With no one susceptible, each patch has I = 0.001 exp(-gamma t).
ode::Problem<support::Ring> recovery(std::size_t patches) {
    auto problem = ring(patches, 10);
    problem.initial.S.assign(patches, 0);
    return problem;
}

double infected(double gamma, double t) { return 0.001 * std::exp(-gamma * t); }

} // namespace

TEST_CASE("A fit finds a parameter and a starting value among vectors") {
    ode::Observations data;
    for (int day = 1; day <= 10; ++day) {
        data.times.push_back(day);
        data.values.push_back(2 * infected(0.35, day));
    }
    const auto result =
        ode::fit(recovery(3), data, "I[1]", {{"gamma", 0.05, 1}, {"initial.I[1]", 1e-4, 1e-2}},
                 {.starts = 1}, ode::Rk4{}, ode::Step{0.02});
    CHECK(result.exact_gradients);
    CHECK(std::abs(result.problem.parameters.gamma - 0.35) < 1e-8);
    CHECK(std::abs(result.problem.initial.I[1] - 0.002) < 1e-10);
}

TEST_CASE("The steps of a sensitivity allocate nothing") {
    for (const std::size_t patches : {3U, 700U}) {
        const auto count = [&](double step) {
            return support::allocations_in([&] {
                const auto found = ode::sensitivities(recovery(patches), {"gamma"}, {10.0},
                                                      ode::Rk4{}, ode::Step{step});
                CHECK(std::abs(found.by("gamma")[0].x.I[2] + (10 * infected(0.2, 10))) < 1e-10);
            });
        };
        count(0.05); // fills the thread's cache of small blocks
        CHECK(count(0.05) == count(0.02));
    }
}

TEST_CASE("A sensitivity refuses another size, wherever it comes from") {
    const auto refuses = [](const char* where, const auto& problem, const auto&... choices) {
        support::check_throws(
            [&] { return ode::sensitivities(problem, {"gamma"}, {5.0}, choices...); },
            ode::ErrorCode::invalid_input, {"the size 9", where});
    };
    auto fractional = ode::caputo(recovery(2), 0.8);
    fractional.orders.S.resize(9, 0.5);
    refuses("the orders", fractional);
    refuses("after starting_values", recovery(2),
            ode::starting_values([](auto& x) { x.I.resize(9); }));
    refuses("the parameters after an action", recovery(2), ode::Rk4{}, ode::Step{0.1},
            ode::action(1, [](const auto& /*t*/, auto& /*x*/, auto& p) { p.beta.resize(9); }));
}

TEST_CASE("A sweep varies and summarises by name") {
    const auto design = ode::grid(recovery(4), {{"gamma", {0.1, 0.3}}});
    const auto summary =
        ode::summarise(design, "I[3]", {0.0, 10.0}, ode::Rk4{}, ode::Step{0.02}, ode::Threads{2});
    CHECK(std::abs(summary.final_size("I[2]").mean() -
                   ((infected(0.1, 10) + infected(0.3, 10)) / 2)) < 1e-14);
    REQUIRE(summary.final_sizes().size() == 8);
    CHECK(&summary.final_sizes()[6] == &summary.final_size("I[2]"));

    const auto mixed = ode::summarise(std::vector{recovery(4), recovery(5)}, "I[3]", {0.0, 10.0},
                                      ode::Rk4{}, ode::Step{0.02}, ode::Threads{2});
    REQUIRE_FALSE(mixed.ok());
    support::check_error(mixed.error(), ode::ErrorCode::invalid_input,
                         {"member 1", "S has the size 5"});
}

TEST_CASE("Tables have a column for each entry") {
    const std::vector<ode::Sample<support::Ring::State<double>>> samples{{0, {{1, 2}, {3}}},
                                                                         {1, {{4, 5}, {6}}}};
    std::ostringstream out;
    ode::write_csv(out, samples);
    CHECK(out.str() == "t,S[0],S[1],I[0]\n0,1,2,3\n1,4,5,6\n");
    CHECK(fmt::format("{}", samples[1].x) == "{S[0]: 4, S[1]: 5, I[0]: 6}");

    auto ragged = samples;
    ragged[1].x.I.push_back(7);
    support::check_throws([&] { ode::write_csv(out, ragged); }, ode::ErrorCode::invalid_input,
                          {"I has the size 2"});
}

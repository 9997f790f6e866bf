#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <range/v3/range/concepts.hpp>

#include <algorithm>
#include <ranges>

namespace ode = odelith;
using support::AgeGroups;

static_assert(std::ranges::random_access_range<ode::Solution<AgeGroups>>);
static_assert(ranges::random_access_range<ode::Solution<AgeGroups>>);

TEST_CASE("Columns and the matrix view show the samples") {
    const auto run = ode::solve(support::age_groups(), ode::Rk4{}, ode::Step{0.5});
    CHECK(run.column("humans.I[2]")[7] == run[7].x.humans.I[2]);
    CHECK(run.column(&AgeGroups::State<double>::removed)[7] == run[7].x.removed);
    CHECK(run.column([](const auto& x) { return 2 * x.removed; }).size() == 121);
    CHECK(run.times()[7] == 3.5);
    support::check_throws([&] { return run.column("I"); }, ode::ErrorCode::unknown_name,
                          {"humans.I[0]"});

    const auto matrix = ode::as_matrix(run);
    REQUIRE((matrix.rows() == 121 && matrix.cols() == 7));
    CHECK(matrix(7, 5) == run[7].x.humans.I[2]);
    CHECK((matrix.rowwise().sum().array() - 1).abs().maxCoeff() < 1e-14);
}

TEST_CASE("A solution outlives its problem") {
    const auto run = [] {
        auto problem = support::age_groups();
        problem.model.contacts = {};
        return ode::solve(problem, ode::Rk4{}, ode::Step{0.1});
    }();
    CHECK(std::abs(run(1.05).humans.I[0] - (0.01 * std::exp(-0.2 * 1.05))) < 1e-11);
}

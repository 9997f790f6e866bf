#include "support/checks.hpp"
#include "support/models.hpp"

#include <dengue/reference.hpp>
#include <odelith/compare.hpp>

#include <cmath>
#include <cstddef>

namespace ode = odelith;
using ode::Candidate;
using ode::Step;

TEST_CASE("The four-step method has its paper's errors") {
    const auto table =
        ode::compare(ode::models::HostVector::multistep_study<long double>(),
                     Candidate{"AB4", ode::AdamsBashforth<4, ode::Rk4>{}, Step{0.1}});
    const auto& errors = table.rows[0].errors;
    REQUIRE(errors.size() == 11);
    for (std::size_t i = 0; i < errors.size(); ++i) {
        // The paper's reference is ode45, whose interpolation before t = 1 leaves three digits.
        CHECK(support::distance(errors[i].x, dengue::reference::four_step[i].error, 1e-15, 1e-3) <
              1);
    }
    CHECK(support::relative_distance(table.rows[0].largest,
                                     dengue::reference::four_step.back().error) < 1e-4);
}

TEST_CASE("A candidate that fails keeps its row, and bad input is thrown") {
    const auto problem = support::decay(200, 100);
    const auto exact = [](double t) { return support::Decay::State<double>{std::exp(-100 * t)}; };
    const auto table = ode::compare(problem, exact, Candidate{"explicit", ode::Euler{}, Step{1}},
                                    Candidate{"implicit", ode::BackwardEuler{}, Step{1}});
    CHECK(std::isinf(table.rows[0].worst()));
    CHECK(std::abs(table.rows[1].worst() - (1.0 / 101)) < 1e-15);
    const std::string text = fmt::format("{}", table);
    CHECK(text.find("9.901e-03\nexplicit: y overflowed") != std::string::npos);
    support::check_throws(
        [&] { return ode::compare(problem, exact, Candidate{"mine", ode::Euler{}, Step{0}}); },
        ode::ErrorCode::invalid_input, {"mine: the step"});
}

TEST_CASE("The reference holds a small compartment beside a huge one") {
    const ode::Problem<ode::models::Sir> problem{{0, 1e-9, 1e9}, {0, 20}, {0, 0.5}};
    CHECK(
        std::abs((ode::reference_solution(problem).back().x.infectious / (1e-9 * std::exp(-10.0))) -
                 1) < 1e-11);
}

TEST_CASE("A convergence study shows the order") {
    const auto study = ode::convergence(support::spiral(2), ode::Rk4{}, Step{0.04}, 3);
    REQUIRE(study.rows.size() == 4);
    CHECK_FALSE(study.rows[0].order);
    CHECK(study.rows[3].step == 0.005);
    CHECK(std::abs(study.rows[3].order.value_or(0) - 4) < 0.05);
    support::check_throws(
        [] { return ode::convergence(support::spiral(2), ode::Rk4{}, Step{0.04}, 60); },
        ode::ErrorCode::limit_reached, {});
}

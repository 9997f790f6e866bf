#include "support/checks.hpp"

#include <dengue/reference.hpp>
#include <odelith/odelith.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace ode = odelith;
namespace reference = dengue::reference;
using ode::Rk4;
using ode::Step;
using ode::models::HostVector;
using support::distance;

// The final-size relation of this outbreak, s = 0.99 exp(-3 (1 - s)), has its root at 0.0587974.
static_assert(ode::abs(ode::solve(ode::models::Sir::outbreak(), Rk4{}, Step{1}, ode::final_state)
                           .susceptible -
                       0.0587974) < 1e-4);

TEST_CASE("Four-step Adams-Bashforth gives its paper's table") {
    const auto run =
        ode::solve(HostVector::multistep_study(), ode::AdamsBashforth<4, Rk4>{}, Step{0.1});
    REQUIRE(run.size() == reference::four_step.size());
    for (std::size_t i = 0; i < run.size(); ++i) {
        CHECK(distance(run[i].x, reference::four_step[i].adams_bashforth) <= reference::printed);
    }
}

TEST_CASE("Euler gives its paper's table, and RK4 the ode45 columns") {
    const auto euler = ode::solve(HostVector::euler_rk4_study(), ode::Euler{}, Step{0.1});
    const auto rk4 = ode::solve(HostVector::euler_rk4_study(), Rk4{}, Step{0.1});
    REQUIRE(euler.size() == reference::euler_rk4.size());
    for (std::size_t i = 0; i < euler.size(); ++i) {
        CHECK(distance(euler[i].x, reference::euler_rk4[i].euler) <= reference::printed);
        CHECK(distance(rk4[i].x, reference::euler_rk4[i].ode45) <= 8e-11);
    }
}

TEST_CASE("South Sulawesi is the same in shares and in head counts") {
    const auto shares = ode::solve(HostVector::south_sulawesi(), Rk4{}, Step{0.005});
    const auto problem = ode::models::HostVectorCounts::south_sulawesi();
    const auto counts = ode::solve(problem, Rk4{}, Step{0.005});
    const double people = problem.parameters.human_population;
    for (std::size_t row = 0; row < reference::south_sulawesi.size(); ++row) {
        const double t = reference::south_sulawesi[row].t;
        const auto expected = reference::south_sulawesi_state(row);
        const auto [humans, mosquitoes] = counts(t);
        CHECK(distance(shares(t), expected) < 1e-13);
        CHECK(distance(std::array{humans.susceptible / people, humans.infectious / people,
                                  mosquitoes.infectious / problem.parameters.mosquito_population},
                       expected) < 1e-13);
        CHECK(std::abs(((humans.susceptible + humans.infectious + humans.recovered) / people) - 1) <
              1e-13);
    }
}

TEST_CASE("SIS-SI comes to rest where its R0 says") {
    using ode::models::SisSi;
    const auto rest = [](ode::Problem<SisSi> problem) {
        problem.span.end = 400;
        return ode::solve(problem, ode::Euler{}, Step{0.1}, ode::final_state);
    };
    constexpr double humans = 0.312180752170;
    constexpr double mosquitoes = 0.737507094396;
    CHECK(distance(rest(SisSi::fading()), std::array{1.0, 0.0, 1.0, 0.0}) < 1e-12);
    CHECK(distance(rest(SisSi::saddle()), std::array{1.0, 0.0, 1.0, 0.0}) < 1e-12);
    CHECK(distance(rest(SisSi::endemic()),
                   std::array{1 - humans, humans, 1 - mosquitoes, mosquitoes}) < 1e-12);
}

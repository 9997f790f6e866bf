#include "reference.hpp"
#include "studies.hpp"

#include <odelith/analysis.hpp>

#include <array>

namespace dengue {
namespace {

namespace ode = odelith;
using ode::models::SisSi;

void scenario(Report& report, const reference::SisSiRow& row) {
    const auto problem = row.scenario();
    const auto rest = ode::equilibrium(problem);
    const auto map = ode::step_map(rest, ode::Euler{}, ode::Step{row.step});
    report.table(
        fmt::format("Scenario \"{}\" is steady at I = {:.6f}, which Euler steps of {} make a {}",
                    row.name, rest.state.infectious_humans, row.step, map.kind),
        "expected");
    report.figure("R0, from person to person", ode::r0(problem, {"infectious_humans"}),
                  row.human_r0, 5e-8);
    report.figure("R0, counting mosquitoes too", ode::r0(problem), row.r0, reference::printed);
    for (const double modulus : row.moduli) {
        report.figure("an eigenvalue's modulus in the map",
                      reference::nearest_modulus(map.eigenvalues, modulus), modulus, 5e-7);
    }
    report.figure("largest stable Euler step", ode::max_stable_step(rest, ode::Euler{}),
                  row.largest_euler_step, reference::printed);
    const auto run = ode::solve(problem, ode::Euler{}, ode::Step{row.step});
    report.save(fmt::format("sis_{}", row.name), run);
    report.draw(fmt::format("sis_{}", row.name),
                fmt::format("The SIS-SI model in the scenario \"{}\", by Euler steps of {}",
                            row.name, row.step),
                ode::with_units(ode::trajectories(run), "unit of the rates", "share"));
}

} // namespace

void sis_si_study(Report& report) {
    report.study("SIS-SI under Euler steps", "The SIS-SI model, and what fixed steps make of it");
    for (const auto& row : reference::sis_si) {
        scenario(report, row);
    }

    const auto rest = ode::equilibrium(SisSi::endemic());
    report.table("The endemic state", "expected");
    report.figure("infectious people", rest.state.infectious_humans, 0.312180752170, 5e-13);
    report.figure("infectious mosquitoes", rest.state.infectious_mosquitoes, 0.737507094396, 5e-13);
    report.figure("largest stable RK4 step", ode::max_stable_step(rest, ode::Rk4{}), 2.3499996712,
                  reference::printed);
    report.figure("largest stable four-step one",
                  ode::max_stable_step(rest, ode::AdamsBashforth<4>{}), 0.2531151153,
                  reference::printed);
    report.figure("biting rate at which it is lost: R0 = 1",
                  ode::follow(rest, "biting_rate", 0.05).changes.at(0).value, 0.07 / 0.81, 1e-8);

    ode::Figure diagram;
    for (const auto& each : ode::equilibria(SisSi::endemic())) {
        diagram =
            ode::overlay(diagram, ode::bifurcation_diagram(ode::follow(each, "biting_rate", 0.06),
                                                           "biting_rate", "infectious_humans"));
    }
    report.draw("sis_bifurcation",
                "The two equilibria of the SIS-SI model exchange their stability at R0 = 1",
                ode::with_units(diagram, "per unit of time", "share"));

    auto near = SisSi::endemic();
    near.initial = {0.7, 0.3, 0.27, 0.73};
    const auto orbits = ode::orbit_diagram(near, ode::Euler{}, std::array{1.68, 1.7});
    report.claim("Euler steps of 1.68 settle there, and steps of 1.7 swing ever wider",
                 orbits[0].period == 1 && orbits[1].failure.has_value());
}

} // namespace dengue

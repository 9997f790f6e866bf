#include "reference.hpp"
#include "studies.hpp"

#include <odelith/compare.hpp>

#include <cmath>
#include <cstddef>

namespace dengue {

namespace ode = odelith;
using ode::models::HostVector;
constexpr auto names = ode::field_names<HostVector::State<double>>;

void euler_rk4_study(Report& report) {
    report.study("Euler against RK4", "Euler against RK4 on the host-vector model");
    const auto problem = HostVector::euler_rk4_study();
    const auto euler = ode::solve(problem, ode::Euler{}, ode::Step{0.1});
    const auto rk4 = ode::solve(problem, ode::Rk4{}, ode::Step{0.1});

    report.shares_table("Euler, step 0.1", "published");
    for (std::size_t i = 0; i < reference::euler_rk4.size(); ++i) {
        report.shares(euler[i].t, ode::flatten(euler[i].x), reference::euler_rk4[i].euler,
                      reference::printed);
    }
    report.shares_table(
        "RK4, step 0.1. The paper's own RK4 columns are 1.1e-4 off any RK4 solution.",
        "published ode45");
    for (std::size_t i = 0; i < reference::euler_rk4.size(); ++i) {
        report.shares(rk4[i].t, ode::flatten(rk4[i].x), reference::euler_rk4[i].ode45, 8e-11);
    }

    const auto errors = ode::compare(
        problem, ode::Candidate{"Euler", ode::Euler{}, ode::Step{0.1}},
        ode::Candidate{"RK4", ode::Rk4{}, ode::Step{0.1}},
        ode::Candidate{"ode45's method", ode::DormandPrince5{}, ode::Tolerance{.relative = 1e-10}});
    report.print("\nLargest errors against a tight reference\n{}\n", errors);
    report.table("Euler's error at t = 1, against the distance of the paper's columns",
                 "published");
    const auto& last = reference::euler_rk4.back();
    for (std::size_t i = 0; i < 3; ++i) {
        report.figure(names()[i], ode::flatten(errors.rows[0].errors.back().x)[i],
                      std::abs(last.euler[i] - last.ode45[i]), 2 * reference::printed);
    }
    report.save("euler", euler);
    report.save("rk4", rk4);
    report.draw(
        "euler_rk4", "The host-vector model by Euler and RK4 steps of 0.1 days",
        in_shares(ode::overlay(ode::trajectories(euler, "Euler"), ode::trajectories(rk4, "RK4"))));
    report.draw(
        "euler_rk4_errors",
        "Errors of three methods on the host-vector model; Euler and RK4 take steps of 0.1 days",
        in_shares(ode::error_curves(errors)));
}

void four_step_study(Report& report) {
    report.study("Four-step Adams-Bashforth", "Four-step Adams-Bashforth on the host-vector model");
    const auto problem = HostVector::multistep_study();
    const auto run = ode::solve(problem, ode::AdamsBashforth<4, ode::Rk4>{}, ode::Step{0.1});

    report.shares_table("Started by RK4, step 0.1", "published");
    for (std::size_t i = 0; i < reference::four_step.size(); ++i) {
        report.shares(run[i].t, ode::flatten(run[i].x), reference::four_step[i].adams_bashforth,
                      reference::printed);
    }

    // In double, rounding would be a visible part of errors this small.
    const auto precise = HostVector::multistep_study<long double>();
    const auto errors = ode::compare(
        precise, ode::Candidate{"four-step", ode::AdamsBashforth<4, ode::Rk4>{}, ode::Step{0.1}});
    report.table("Its error at t = 1, against a tight reference", "published");
    for (std::size_t i = 0; i < 3; ++i) {
        const double published = reference::four_step.back().error[i];
        report.figure(names()[i],
                      static_cast<double>(ode::flatten(errors.rows[0].errors.back().x)[i]),
                      published, 1e-4 * published);
    }
    report.print("\nIts convergence\n{}\n",
                 ode::convergence(precise, ode::AdamsBashforth<4, ode::Rk4>{}, ode::Step{0.1}));
    report.save("four_step", run);
    report.draw("four_step",
                "The host-vector model by four-step Adams-Bashforth, with steps of 0.1 days",
                in_shares(ode::trajectories(run)));
    report.draw(
        "four_step_errors",
        "Errors of four-step Adams-Bashforth on the host-vector model, with steps of 0.1 days",
        in_shares(ode::error_curves(errors)));
}

} // namespace dengue

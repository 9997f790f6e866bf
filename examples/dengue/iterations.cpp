#include "reference.hpp"
#include "studies.hpp"

#include <odelith/closed_form.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace dengue {

namespace ode = odelith;
using ode::models::HostVector;

namespace {

template <class Form>
ode::Figure first_days(const Form& form, const std::string& label) {
    std::vector<ode::Sample<HostVector::State<double>>> samples;
    for (int k = 0; k <= 160; ++k) {
        samples.push_back({k / 10.0, form(k / 10.0)});
    }
    return ode::trajectories(samples, label);
}

} // namespace

void iteration_study(Report& report) {
    report.study("Variational iteration", "Closed forms of the host-vector model");
    const auto problem = HostVector::south_sulawesi();
    report.print("\nSouth Sulawesi: the first variational iterate\n{}\n",
                 ode::variational_iteration(problem, 1));

    const auto exact = ode::solve(problem, ode::Rk4{}, ode::Step{1.0 / 256});
    const auto unit = ode::variational_iteration(problem, 3, ode::unit_multipliers);
    const auto improved = ode::variational_iteration(problem, 3);
    report.table("Mean errors of the third iterates from 0 to an end", "published");
    for (const auto& row : reference::iteration_errors) {
        const auto show = [&](const char* kind, const auto& form,
                              const reference::Shares& published) {
            const auto errors = reference::mean_error(form, exact, row.end);
            for (std::size_t i = 0; i < 3; ++i) {
                report.figure(fmt::format("to {}, {} multipliers, {}", row.end, kind, "xyz"[i]),
                              errors[i], published[i], reference::last_place(published[i]));
            }
        };
        show("unit", unit, row.unit_multipliers);
        show("exact", improved, row.exact_multipliers);
    }

    report.draw("south_sulawesi", "Dengue in South Sulawesi, by the host-vector model",
                in_shares(ode::trajectories(exact)));
    report.draw("south_sulawesi_iterates",
                "Dengue in South Sulawesi: the third variational iterates leave the RK4 solution",
                in_shares(ode::overlay(
                    ode::overlay(first_days(exact, "RK4"), first_days(unit, "unit multipliers")),
                    first_days(improved, "exact multipliers"))));

    report.shares_table("The third iterate, restarted every half day", "reference");
    const auto restarted = ode::variational_iteration(problem, 3, ode::restart_every(0.5));
    for (std::size_t row = 0; row < reference::south_sulawesi.size(); ++row) {
        const double t = reference::south_sulawesi[row].t;
        report.shares(t, ode::flatten(restarted(t)), reference::south_sulawesi_state(row), 1e-4);
    }

    report.shares_table("The four-step paper's rival: Bernoulli wavelets of degree 5",
                        "published ode45");
    const auto wavelets = ode::bernoulli_wavelets(HostVector::multistep_study());
    for (std::size_t i = 0; i < reference::four_step.size(); ++i) {
        const double t = static_cast<double>(i) / 10;
        report.shares(t, ode::flatten(wavelets(t)), reference::four_step[i].ode45, 2e-10);
    }
}

} // namespace dengue

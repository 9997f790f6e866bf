#include "reference.hpp"
#include "studies.hpp"

#include <cmath>
#include <cstddef>
#include <vector>

namespace dengue {
namespace {

namespace ode = odelith;
using ode::models::TwoPathway;

constexpr double order = 0.9;

std::vector<double> tenths_of_days() {
    std::vector<double> times;
    for (int tenth = 0; tenth <= 1000; ++tenth) {
        times.push_back(tenth / 10.0);
    }
    return times;
}

void scaled_scenario(Report& report) {
    const auto problem = ode::caputo(TwoPathway::scaled(), order);
    const auto run = ode::solve(problem, ode::FractionalAbm<>{}, ode::Step{0.01});
    const auto direct = ode::flatten(ode::solve(problem, ode::FractionalAbm<ode::DirectHistory>{},
                                                ode::Step{0.01}, ode::final_state));
    report.table("Start in millions, step 0.01: the compressed history at t = 100", "direct sum");
    const auto names = ode::field_names<TwoPathway::State<double>>();
    for (std::size_t i = 0; i < names.size(); ++i) {
        report.figure(names[i], ode::flatten(run.back().x)[i], direct[i], 1e-10 * direct[i]);
    }
    report.save("two_pathway_scaled", run);
    report.draw("two_pathway_scaled",
                "The two-pathway model counted in millions, at the Caputo order 0.9",
                ode::with_units(ode::trajectories(run), "days", "millions"));
}

void published_scenario(Report& report) {
    const auto problem = ode::caputo(TwoPathway::published(), order);
    const auto coarse = ode::try_solve(problem, ode::FractionalAbm<>{}, ode::Step{0.01});
    report.print("\nAs published, step 0.01\n");
    report.claim(coarse.ok() ? "no overflow" : coarse.error().what(),
                 !coarse.ok() && coarse.error().code() == ode::ErrorCode::stiff);

    const auto run =
        ode::solve(problem, ode::FractionalAbm<>{}, ode::Step{1e-5}, ode::at(tenths_of_days()));
    const auto names = ode::field_names<TwoPathway::State<double>>();
    for (const auto& row : reference::two_pathway) {
        if (row.order != order || row.t < 1) {
            continue;
        }
        report.table(fmt::format("As published, ten million steps of 1e-5: t = {}", row.t),
                     "reference");
        const auto ours = ode::flatten(run(row.t));
        // The scheme's error is known to be under 2e-6 at t = 1. Later, four digits are asked for.
        const double tolerance = row.t == 1 ? 2e-6 : 1e-4;
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (names[i].ends_with("susceptible")) {
                report.aside(names[i] + " (not counted)", ours[i], row.state[i]);
            } else {
                report.figure(names[i], ours[i], row.state[i], tolerance * row.state[i]);
            }
        }
    }
    report.print(
        "\nThe two susceptible compartments are fast and nearly empty, and an explicit method\n"
        "gets them only roughly even at this step. The next study gets all eight.\n");
    report.save("two_pathway_explicit", run);
}

} // namespace

void fractional_study(Report& report) {
    report.study("Two pathways, fixed steps",
                 "The two-pathway model with memory, by explicit steps at order 0.9");
    scaled_scenario(report);
    published_scenario(report);
}

} // namespace dengue

#include "dengue.hpp"

#include <odelith/analysis.hpp>
#include <odelith/fit.hpp>
#include <odelith/plot.hpp>

#include <cmath>

int main() {
    const ode::Problem<Dengue> town{
        .initial = {.S = 49'990, .I = 10, .R = 0, .M = 100'000, .V = 0},
        .parameters = {.beta = 0.15, .gamma = 0.14, .births = 10'000, .mu = 0.1},
        .span = {0, 280},
    };
    const auto run = ode::solve(town);
    fmt::print("day 60: {:.0f}\n", run(60));
    fmt::print("infected in all: {:.0f}\n", run(280).R);

    ode::Figure courses = ode::with_units(ode::trajectories(run), "days", "number");
    courses.title = "Dengue in a town of 50,000, with no control";
    ode::write_plot("outbreak.svg", courses);

    fmt::print("R0: {:.3f}\n", ode::r0(town, {"I"}));
    fmt::print("elasticities: {:.2f}\n", ode::r0_elasticities(town, {"I"}));

    const auto spraying =
        ode::action(56.0, [](double /*t*/, auto& /*x*/, auto& p) { p.mu *= 1.5; });
    const auto sprayed = ode::solve(town, spraying);
    fmt::print("infected with spraying: {:.0f}\n", sprayed(280).R);

    ode::Figure both = ode::with_units(
        ode::overlay(ode::trajectories(run, "no control"), ode::trajectories(sprayed, "spraying")),
        "days", "number");
    both.title = "Dengue in a town of 50,000, with and without spraying from day 56";
    ode::write_plot("spraying.svg", both);

    const ode::Calendar calendar("2025-01-06");
    const auto cases = ode::read_observations(
        "cases.csv", {.time = "week", .value = "cases", .calendar = calendar});
    const auto found = ode::fit(town, cases, ode::incidence("infection"),
                                {{"beta", 0.1, 0.3}, {"reporting", 0.01, 1}},
                                {.likelihood = ode::Likelihood::poisson}, spraying);
    fmt::print("fit: {}\n", found.status);
    for (const ode::Estimate& estimate : found.estimates) {
        fmt::print("{} = {:.4f}, standard error {:.4f}\n", estimate.name, estimate.value,
                   estimate.standard_error.value_or(std::nan("")));
    }

    ode::Figure fitted = ode::data_and_fit(found);
    fitted.title = "Reported dengue cases in each week, and the fitted model";
    ode::write_plot("fit.svg", fitted);

    const auto r0 = [](const ode::Problem<Dengue>& at) { return ode::r0(at, {"I"}); };
    const ode::Profile interval = ode::profile(found, "R0", r0);
    fmt::print("R0 = {:.2f}, from {:.2f} to {:.2f}\n", interval.estimate,
               interval.low.value_or(std::nan("")), interval.high.value_or(std::nan("")));

    const ode::Bands ahead = ode::bands(found, {.until = calendar.time("2025-08-04")});
    ode::Figure forecast = ode::data_and_bands(ahead);
    forecast.title = "A forecast of the reported dengue cases in each week";
    ode::write_plot("forecast.svg", forecast);
}

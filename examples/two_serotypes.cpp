// A model of one's own is solved, swept, analysed and fitted, with no code beyond its header.
#include "two_serotypes.hpp"

#include <odelith/analysis.hpp>
#include <odelith/ensemble.hpp>
#include <odelith/fit.hpp>

#include <cmath>

namespace ode = odelith;

int main() {
    const ode::Problem<TwoSerotypes> year{
        .initial = {.naive = 0.998, .first = {1e-3, 1e-3}, .immune = {}, .second = {}},
        .parameters = {.transmission = {0.3, 0.25},
                       .enhancement = 1.2,
                       .seasonality = 0.2,
                       .recovery = 0.15,
                       .turnover = 4e-5},
        .span = {0, 365},
    };
    const ode::Step step{0.5};
    const auto run = ode::solve(year, ode::Rk4{}, step);
    fmt::print("day 40: {:.4f}\n", run(40));

    const auto seasons = ode::grid(year, {{"seasonality", 0, 0.5, 6}});
    const auto ends = ode::sweep(seasons, ode::Rk4{}, step, ode::final_state);
    fmt::print("never infected: {:.4f} to {:.4f}\n", ends[0].value().naive, ends[5].value().naive);

    auto dry = year; // R0 and equilibria need constant rates
    dry.parameters.seasonality = 0;
    const double r0 = ode::r0(dry);
    fmt::print("R0 {:.4f}\n", r0);
    for (const auto& rest : ode::equilibria(dry)) {
        fmt::print("{} at {:.3g}\n", rest.verdict, rest.state);
    }

    ode::Observations ill; // made up from the run: first infections with serotype 1, among 100,000
    for (int week = 1; week <= 15; ++week) {
        ill.times.push_back(7 * week);
        ill.values.push_back(std::round(1e5 * run(7 * week).first[1]));
    }
    const auto found =
        ode::fit(dry, ill, "first[1]", {{"seasonality", 0, 1}, {"reporting", 1e4, 1e6}},
                 {.likelihood = ode::Likelihood::poisson, .starts = 3}, ode::Rk4{}, step);
    fmt::print("{}\n", found);

    // R0 is the larger transmission over the rate of leaving, and the fit finds the season again.
    const bool right = std::abs(r0 - (0.3 / 0.15004)) < 1e-9 && found.ok() &&
                       std::abs(found["seasonality"].value - 0.2) < 1e-3;
    return right ? 0 : 1;
}

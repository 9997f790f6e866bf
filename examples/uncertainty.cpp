#include <odelith/ensemble.hpp>
#include <odelith/plot.hpp>
#include <odelith/posterior.hpp>

#include <vector>

namespace ode = odelith;
using ode::models::Sir;

int main(int argc, char** argv) {
    const char* const path = argc > 1 ? argv[1] : "examples/data/synthetic_cases.csv";
    auto problem = Sir::outbreak();
    problem.initial = {.susceptible = 0.9999, .infectious = 1e-4, .recovered = 0};

    const ode::Calendar calendar("2024-01-01");
    const auto cases = ode::read_observations(
        path, {.time = "date", .value = "cases", .dated = ode::Dated::end, .calendar = calendar});
    const ode::Observations survey{
        .times = {calendar.time("2024-02-15")}, .values = {44}, .trials = {200}};
    const auto infections = ode::incidence([](const auto& /*t*/, const auto& x, const auto& p) {
        return 20'000 * p.transmission * x.susceptible * x.infectious;
    });

    const std::vector<ode::Series<Sir>> series{
        {cases, infections, {.likelihood = ode::Likelihood::poisson}},
        {survey, "recovered", {.name = "survey", .likelihood = ode::Likelihood::binomial}}};
    const auto sums_to_one =
        ode::starting_values([](auto& x) { x.susceptible = 1 - x.infectious; });
    const auto found = ode::fit(problem, series,
                                {{"transmission", 0.1, 1},
                                 {"initial.infectious", 1e-6, 0.01, ode::Spacing::logarithmic},
                                 {"cases.reporting", 0.01, 1}},
                                sums_to_one);
    fmt::print("{}\n", found);

    const auto r0 = [](const auto& at) {
        return at.parameters.transmission / at.parameters.recovery;
    };
    fmt::print("{}\n{}\n", ode::profile(found, "transmission"), ode::profile(found, "R0", r0));

    const ode::Bands ahead = ode::bands(found, {.until = calendar.time("2024-12-01")});
    ode::write_plot("forecast.svg", ode::data_and_bands(ahead));

    auto posterior = ode::sample(problem, series,
                                 {{"transmission", ode::prior::normal(0.3, 0.2).above(0)},
                                  {"initial.infectious", ode::prior::log_uniform(1e-6, 0.01)},
                                  {"cases.reporting", ode::prior::beta(2, 5)}},
                                 {.draws = 500}, sums_to_one, ode::Threads{});
    posterior.derive("R0", r0);
    fmt::print("R0: {:.2f} +- {:.2f}\n", posterior["R0"].mean, posterior["R0"].deviation);
    ode::write_csv("draws.csv", posterior);
    fmt::print("{}\n", posterior);

    const auto summary = ode::summarise(posterior.members(500), "infectious", {30.0, 60.0, 90.0},
                                        ode::Rk4{}, ode::Step{0.25});
    fmt::print("infectious on day 60: {:.2f} to {:.2f}\n", summary.quantile(0.025)[1],
               summary.quantile(0.975)[1]);
    return found.ok() ? 0 : 1;
}

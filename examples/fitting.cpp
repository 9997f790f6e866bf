#include <odelith/fit.hpp>
#include <odelith/plot.hpp>

namespace ode = odelith;

int main(int argc, char** argv) {
    const char* const path = argc > 1 ? argv[1] : "examples/data/synthetic_cases.csv";
    auto problem = ode::models::Sir::outbreak();
    problem.initial = {.susceptible = 0.9999, .infectious = 1e-4, .recovered = 0};

    const auto data = ode::read_observations(
        path, {.time = "date", .value = "cases", .origin = "2024-01-01", .dated = ode::Dated::end});
    const auto infections = ode::incidence([](const auto& /*t*/, const auto& x, const auto& p) {
        return 20'000 * p.transmission * x.susceptible * x.infectious;
    });
    const auto found =
        ode::fit(problem, data, infections, {{"transmission", 0.1, 1}, {"reporting", 0.01, 1}},
                 {.likelihood = ode::Likelihood::poisson});
    fmt::print("{}\n", found);

    const auto change =
        ode::sensitivities(found.problem, {"transmission", "initial.infectious"}, {30, 60});
    fmt::print("{:.4g}\n", change.by("transmission")[1]);

    ode::Figure figure = ode::data_and_fit(found);
    figure.title = "Synthetic cases";
    ode::write_csv("fit.csv", figure);
    ode::write_plot("fit.svg", figure);
    return found.ok() ? 0 : 1;
}

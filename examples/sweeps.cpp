#include <odelith/ensemble.hpp>

#include <range/v3/view/iota.hpp>

#include <vector>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    const ode::Step step{0.25};

    const auto problems =
        ode::grid(outbreak, {{"transmission", 0.2, 0.5, 31}, {"recovery", {0.1, 0.2}}});
    const auto results = ode::sweep(problems, ode::Rk4{}, step, ode::final_state, ode::Threads{2});
    if (results[7].ok()) {
        fmt::print("{:.4f} for {}\n", results[7].value().recovered, problems[7].parameters);
    }

    const std::vector<ode::Between> unknown{
        {"transmission", 0.2, 0.5}, {"initial.infectious", 1e-5, 1e-2, ode::Spacing::logarithmic}};
    const auto sample = ode::sobol_sample(outbreak, unknown, 4096, /*seed=*/1);
    const auto summary =
        ode::summarise(sample, "infectious", ranges::views::iota(0, 161), ode::Rk4{}, step);
    fmt::print("peak {:.3f} on day {:.1f}\n", summary.peak().mean(), summary.peak_time().median());
    fmt::print("final size {:.3f}\n", summary.final_size("recovered").mean());
    fmt::print("day 30: {:.4f} to {:.4f}\n", summary.quantile(0.05)[30],
               summary.quantile(0.95)[30]);

    for (const auto& index : ode::sobol_indices(outbreak, unknown, 1024, /*seed=*/1, "recovered",
                                                ode::Rk4{}, step, ode::final_state)) {
        fmt::print("{}: {:.2f} alone, {:.2f} in all\n", index.name, index.first_order, index.total);
    }
}

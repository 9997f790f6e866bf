#include <odelith/io.hpp>

#include <algorithm>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();
    const auto run = ode::solve(outbreak, ode::Rk4{}, ode::Step{0.1});
    fmt::print("{} samples, of which the last is {:.4f}\n", run.size(), run.back());
    fmt::print("day 12.55: {:.4f}\n", run(12.55).infectious);
    fmt::print("peak: {:.4f}\n", std::ranges::max(run.column("infectious")));
    fmt::print("mean: {:.4f}\n", ode::as_matrix(run).colwise().mean()(1));
    ode::write_csv("outbreak.csv", run);

    const auto last = ode::solve(outbreak, ode::Rk4{}, ode::Step{0.1}, ode::final_state);
    const auto weeks = ode::solve(outbreak, ode::Rk4{}, ode::Step{0.1}, ode::at({7.0, 14.0}));
    fmt::print("{:.3f}\n{:.3f}\n", last, weeks);

    for (const auto& [t, x] : ode::steps(outbreak, ode::Rk4{}, ode::Step{0.1})) {
        if (x.infectious > 0.1) {
            fmt::print("one in ten is ill on day {:.1f}\n", t);
            break;
        }
    }

    const auto coarse = ode::solve(outbreak, ode::Euler{}, ode::Step{20});
    for (const auto& warning : coarse.warnings()) {
        fmt::print("warning: {}\n", warning.message);
    }
}

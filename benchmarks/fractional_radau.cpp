#include "long_runs.hpp"
#include "odelith_solver.hpp"

#include <dengue/reference.hpp>
#include <support/fractional_models.hpp>

#include <cmath>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;

template <class Problem>
std::vector<double> with_abm(const Problem& problem, double step) {
    return bench::values(ode::flatten(ode::solve(bench::opaque(problem), ode::FractionalAbm<>{},
                                                 ode::Step{step}, ode::final_state)));
}

void two_pathway() {
    const auto problem = ode::caputo(ode::models::TwoPathway::published(), 0.9);
    const bench::Goal goal{
        "radau/two-pathway", bench::values(dengue::reference::two_pathway[7].state), 1e-8, {1e-2}};
    std::vector<std::string> ours;
    goal.enter(ours, "FractionalRadau", bench::odelith_solver<ode::FractionalRadau>(problem));
    bench::contender("radau/abm-1e-5", [=] { return with_abm(problem, 1e-5); }, 2);
    bench::compare({"Published two-pathway, order 0.9, to 1e-8",
                    "FractionalAbm, step 1e-5",
                    ours,
                    {"radau/abm-1e-5"},
                    100,
                    0});
}

void smooth() {
    const auto problem = ode::caputo(support::equation(support::Smooth{0.5}, 0, {0, 1}), 0.5);
    // The errors are meant absolutely, and the solution ends at 0.25.
    const bench::Goal goal{"radau/smooth", {0.25}, 4e-12, {1}};
    std::vector<std::string> ours;
    goal.enter(ours, "FractionalRadau", bench::odelith_solver<ode::FractionalRadau>(problem));
    double step = 1e-3;
    while (std::abs(with_abm(problem, step)[0] - 0.25) > 1e-8) {
        step = 1 / std::round(1.2 / step);
    }
    bench::contender("radau/abm-1e-8", [=] { return with_abm(problem, step); }, 5);
    bench::compare({"A smooth Caputo problem to 1e-12",
                    "FractionalAbm to 1e-8",
                    ours,
                    {"radau/abm-1e-8"},
                    1,
                    1e-7});
}

std::vector<double> forced(double end) {
    const auto slope = [](double t, double y) { return std::cos(t) - y; };
    return bench::odelith_solver<ode::FractionalRadau>(
        ode::caputo(support::equation(slope, 1, {0, end}), 0.7))(1e-8, 1e-8);
}

void define() {
    two_pathway();
    smooth();
    bench::ten_times_the_span("radau/forced", "Periodic forcing with memory", 1e3, forced);
}

const bench::Suite suite(define);

} // namespace

// A Caputo problem with an exact solution, to the last digits.
#include "odelith_solver.hpp"

#include <support/fractional_models.hpp>

#include <string>
#include <vector>

namespace {

namespace ode = odelith;

void define() {
    if (!bench::wanted("caputo")) {
        return;
    }
    const auto solver = bench::odelith_solver<ode::FractionalRadau>(
        ode::caputo(support::equation(support::Smooth{0.5}, 0, {0, 1}), 0.5));
    const auto enter = [&](double error) {
        std::vector<std::string> names;
        const bench::Goal goal{fmt::format("caputo/{:.0e}", error), {0.25}, error, {1}, {1}};
        goal.enter(names, "FractionalRadau", solver);
        return names;
    };
    const std::vector<std::string> tight = enter(1e-14);
    bench::compare(
        {"A smooth Caputo problem to 1e-14", "ours to 1e-12", tight, enter(1e-12), 0, 0});
    for (const std::string& name : tight) {
        bench::note(name, [] { return std::string("The target for 1e-14 is 1.6 ms."); });
    }
}

const bench::Suite suite(define);

} // namespace

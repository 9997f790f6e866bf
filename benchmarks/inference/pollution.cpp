#include "pollution_peer.hpp"
#include "race.hpp"

#include <support/pollution.hpp>

#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using Linear = bench::LinearPollution;
using Problem = ode::Problem<support::Pollution>;

void define() {
    bench::Task<Problem> task{
        support::pollution, std::vector<std::size_t>(Linear::reactions), {60}};
    std::iota(task.chosen.begin(), task.chosen.end(), 0);
    const auto radau = bench::odelith_sensitivities(task, ode::RadauIIA{});
    bench::Cvodes<Problem, Linear> tight(task, {.stiff = true, .staggered = true});
    const bench::Goal goal =
        bench::sensitivity_goal("pollution", Linear::size, radau(1e-11, 1e-17),
                                tight.solve(1e-12, 1e-18), {1e-1, 1e-3, 1e-5, 1e-7});
    bench::require_agreement(
        "pollution: the end state and the published one",
        bench::relative_error(tight.end(), bench::values(support::pollution_end)));

    std::vector<std::string> ours;
    std::vector<std::string> peers;
    goal.enter(ours, "default", bench::odelith_sensitivities(task));
    goal.enter(ours, "RadauIIA", radau);
    bench::enter_cvodes<Linear>(goal, peers, task, true);
    bench::compare(
        {"Pollution, 25 sensitivities to error 1e-6", bench::cvodes_name, ours, peers, 1.5, 0});
}

const bench::Suite suite(define);

} // namespace

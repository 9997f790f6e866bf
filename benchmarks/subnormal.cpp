#include "harness.hpp"
#include "host_vector_peer.hpp"
#include "odelith_solver.hpp"

#include <odelith/ensemble/sweep.hpp>

#include <string>
#include <vector>

// An outbreak that dies out decays to the smallest subnormal numbers, and sticks there, as each
// step's change then rounds to 0. Some processors are far slower with those.
namespace {

namespace ode = odelith;

constexpr int steps = 100'000;

bench::HostVectorProblem long_run(bool dies_out) {
    auto problem = ode::models::HostVector::euler_rk4_study();
    problem.parameters.human_removal = problem.parameters.mosquito_death = dies_out ? 1 : 0.1;
    problem.span.end = steps * 0.25;
    return bench::opaque(problem);
}

void define() {
    for (const bool dies_out : {true, false}) {
        const std::string name = dies_out ? "subnormal/decayed/" : "subnormal/endemic/";
        bench::contender(
            name + "solve",
            [=] {
                return bench::values(ode::flatten(
                    ode::solve(long_run(dies_out), ode::Rk4{}, ode::Step{0.25}, ode::final_state)));
            },
            5);
        bench::contender(
            name + "sweep",
            [=] {
                return bench::end_states(ode::sweep(std::vector(32, long_run(dies_out)), ode::Rk4{},
                                                    ode::Step{0.25}, ode::final_state));
            },
            5);
    }
    bench::contender(
        "subnormal/decayed/odeint",
        [] { return bench::values(bench::odeint_rk4_classic(long_run(true), steps)); }, 5);
    const std::string work = "RK4 in subnormal numbers";
    bench::compare({work,
                    "the same, endemic",
                    {"subnormal/decayed/solve"},
                    {"subnormal/endemic/solve"},
                    0,
                    0});
    bench::compare(
        {work, "Odeint", {"subnormal/decayed/solve"}, {"subnormal/decayed/odeint"}, 0, 0});
    bench::compare({"A sweep in subnormal numbers",
                    "the same, endemic",
                    {"subnormal/decayed/sweep"},
                    {"subnormal/endemic/sweep"},
                    0,
                    0});
}

const bench::Suite suite(define);

} // namespace

#include "support/ring.hpp"
#include "support/sweeps.hpp"

#include <cstddef>
#include <vector>

namespace ode = odelith;

namespace {

/// A negative `gamma` makes it change a size.
struct Counted : support::Ring {
    template <class T>
    static void rhs_into(State<T>& change, const T& t, const State<T>& x, const Parameters<T>& p) {
        support::count_call<T>();
        support::Ring::rhs_into(change, t, x, p);
        if (p.gamma < 0) {
            change.S.clear();
        }
    }
};

std::vector<ode::Problem<Counted>> members(std::size_t count) {
    std::vector problems(count, support::ring<Counted>(5, 50));
    for (std::size_t k = 0; k < count; ++k) {
        problems[k].parameters.beta[k % 5] += 0.01 * static_cast<double>(k);
        problems[k].initial.I[(k + 2) % 5] *= 2;
    }
    return problems;
}

} // namespace

TEST_CASE("Members with vectors run on lanes") {
    const auto problems = members(64);
    support::check_lanes(problems, 1e-13, ode::Rk4{}, ode::Step{0.25}, ode::final_state);
    support::check_lanes(problems, 1e-13, ode::AdamsBashforth<4>{}, ode::Step{0.25},
                         ode::final_state);
    support::check_lanes(problems, 1e-7, ode::Tsitouras5{}, ode::Tolerance{}, ode::at({7.7, 50.0}));

    std::vector<ode::CaputoProblem<Counted>> with_memory;
    with_memory.reserve(problems.size());
    for (const auto& problem : problems) {
        with_memory.push_back(ode::caputo(problem, 0.5 + problem.parameters.beta[0] / 4));
    }
    support::check_lanes(with_memory, 1e-10, ode::FractionalAbm<>{}, ode::Step{0.3},
                         ode::final_state);
}

TEST_CASE("Members with other sizes, or none, or changing ones, fare as they would alone") {
    auto problems = members(40);
    problems[3] = support::ring<Counted>(7, 50);
    problems[9].parameters.beta.push_back(1);
    problems[GENERATE(0U, 12U)].initial = {};
    problems[20].parameters.gamma = -1;
    support::check_sweep(problems, 1e-13, ode::Rk4{}, ode::Step{0.25}, ode::final_state);
    support::check_sweep(problems, 1e-7, ode::Tsitouras5{}, ode::Tolerance{}, ode::at({7.7, 50.0}));
}

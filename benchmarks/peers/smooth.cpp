// Problems that are not stiff, against heyoka.
#include "heyoka.hpp"
#include "odelith_solver.hpp"
#include "reference.hpp"

#include <dengue/reference.hpp>
#include <support/orbits.hpp>
#include <support/seasonal_seir.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;

struct Row {
    std::string name;
    std::vector<double> exact;
    std::vector<double> scales;
    std::vector<double> absolute_shares;
    double target = 0;
};

template <class Problem>
std::vector<std::string> with_heyoka(const bench::Goal& goal, const std::string& model,
                                     const Problem& problem) {
    const auto parameters = bench::values(ode::flatten(problem.parameters));
    const auto solver = [problem](HeyokaIntegrator* integrator) {
        auto state = bench::values(ode::flatten(problem.initial));
        if (!heyoka_solve(integrator, state.data(), problem.span.end)) {
            state.clear();
        }
        return state;
    };
    HeyokaSetup setup{model.c_str(), parameters.data(), 0, 0, 0, false};
    setup.order = bench::lowest_order(goal, setup, solver);
    std::vector<std::string> names;
    bench::enter_heyoka(goal, names, setup, solver);
    return names;
}

template <int... Orders, class Problem>
void race(const Problem& problem, const Row& row) {
    if (!bench::wanted(row.name)) {
        return;
    }
    for (const double error : {1e-6, 1e-11}) {
        const bench::Goal goal{fmt::format("{}/{:.0e}", row.name, error), row.exact, error,
                               row.absolute_shares, row.scales};
        const std::string work = fmt::format("{} to {:.0e}", row.name, error);
        std::vector<std::string> pairs;
        goal.enter(pairs, "Tsitouras5", bench::odelith_solver<ode::Tsitouras5>(problem));
        goal.enter(pairs, "DormandPrince853",
                   bench::odelith_solver<ode::DormandPrince853>(problem));
        if constexpr (bench::has_heyoka) {
            std::vector<std::string> all = pairs;
            (goal.enter(all, fmt::format("Taylor<{}>", Orders),
                        bench::odelith_solver<ode::Taylor<Orders>>(problem)),
             ...);
            bench::compare({work, fmt::format("heyoka {}", heyoka_version()), all,
                            with_heyoka(goal, row.name, problem), row.target, 0});
        }
        std::vector<std::string> by_default;
        goal.enter(by_default, "default", bench::odelith_solver<>(problem));
        bench::compare(
            {work + ", the default", "our best but Taylor", by_default, pairs, 1 / 1.5, 0});
    }
}

/// An orbit's error is the absolute one of its positions, which come first. Rounding alone moves
/// the speeds at a close pass by more than 1e-11.
std::vector<double> positions_of(std::size_t size) {
    std::vector<double> scales(size, HUGE_VAL);
    std::fill_n(scales.begin(), size / 2, 1);
    return scales;
}

void define() {
    race<10, 16, 20>(ode::models::HostVector::south_sulawesi(),
                     {"host-vector",
                      bench::values(dengue::reference::south_sulawesi_state(3)),
                      {},
                      {1, 1e-4},
                      1.15});
    race<10, 16, 20>(
        support::seasonal_seir,
        {"seasonal-seir", bench::precise_end(support::seasonal_seir), {}, {1, 1e-4}, 1.15});
    race<10, 16, 20>(support::arenstorf, {"arenstorf",
                                          bench::values(ode::flatten(support::arenstorf.initial)),
                                          positions_of(4),
                                          {1, 1e-2},
                                          1.15});
    race<16>(support::pleiades,
             {"pleiades", bench::values(support::pleiades_end), positions_of(28), {1, 1e-2}});
}

const bench::Suite suite(define);

} // namespace

// Adaptive sweeps on one thread, against heyoka's batch mode and against a loop over `solve`.
#include "heyoka.hpp"
#include "host_vector_peer.hpp"
#include "odelith_solver.hpp"
#include "reference.hpp"

#include <odelith/ensemble/sweep.hpp>
#include <support/hires.hpp>
#include <support/seasonal_seir.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;

constexpr std::size_t count = 256;

/// `set(problem, share)` places a member in its range.
template <class Problem, class Set>
std::vector<Problem> members_of(const Problem& base, Set set) {
    std::vector<Problem> members(count, base);
    for (std::size_t i = 0; i < count; ++i) {
        set(members[i], static_cast<double>(i) / (count - 1));
    }
    return members;
}

/// With no method, the default one.
template <class... Method, class Problem>
bench::ToleranceSolver by_sweep(const std::vector<Problem>& members) {
    return [members](double relative, double absolute) {
        return bench::end_states(
            ode::sweep(members, Method{}..., ode::Tolerance{relative, absolute}, ode::final_state));
    };
}

template <class... Method, class Problem>
bench::ToleranceSolver by_loop(const std::vector<Problem>& members) {
    return [members](double relative, double absolute) {
        return bench::end_states(members, [&](const Problem& member) {
            return ode::flatten(ode::try_solve(member, Method{}...,
                                               ode::Tolerance{relative, absolute}, ode::final_state)
                                    .reached()
                                    .x);
        });
    };
}

template <class Problem>
std::vector<std::string> with_heyoka(const bench::Goal& goal, const std::string& model,
                                     const std::vector<Problem>& members, std::size_t varied) {
    std::vector<double> starts;
    std::vector<double> values;
    for (const Problem& member : members) {
        for (const double value : ode::flatten(member.initial)) {
            starts.push_back(value);
        }
        values.push_back(ode::flatten(member.parameters)[varied]);
    }
    const auto solver = [=, end = members[0].span.end](HeyokaIntegrator* integrator) {
        std::vector<double> states = starts;
        if (!heyoka_sweep(integrator, states.data(), values.data(), count, end)) {
            states.clear();
        }
        return states;
    };
    const auto parameters = bench::values(ode::flatten(members[0].parameters));
    HeyokaSetup setup{model.c_str(), parameters.data(), varied, 0, heyoka_simd_size(), false};
    setup.order = bench::lowest_order(goal, setup, solver);
    std::vector<std::string> names;
    for (int widths = 0; widths < 3; ++widths, setup.batch *= 2) { // one, two and four registers
        bench::enter_heyoka(goal, names, setup, solver);
    }
    return names;
}

template <class... Method, class Problem>
void against_loop(const bench::Goal& goal, const std::string& work, const std::string& method,
                  const std::vector<Problem>& members) {
    bench::Comparison row{work + ", " + method, "a loop over our solve", {}, {}, 3, 0};
    goal.enter(row.ours, method, by_sweep<Method...>(members));
    goal.enter(row.peers, method + ",loop", by_loop<Method...>(members));
    bench::compare(row);
}

/// The members differ in the parameter at the place `varied`.
template <class Problem>
void race_smooth(const std::string& model, const std::vector<Problem>& members,
                 [[maybe_unused]] std::size_t varied) {
    const std::string name = "sweep of " + model;
    if (!bench::wanted(name)) {
        return;
    }
    const auto exact = bench::end_states(
        members, [](const Problem& member) { return bench::precise_end(member); });
    for (const double error : {1e-6, 1e-11}) {
        const bench::Goal goal{fmt::format("{}/{:.0e}", name, error), exact, error, {1e-4}};
        const std::string work = fmt::format("{} of {} to {:.0e}", count, model, error);
        if constexpr (bench::has_heyoka) {
            std::vector<std::string> taylor;
            goal.enter(taylor, "Taylor<10>", by_sweep<ode::Taylor<10>>(members));
            goal.enter(taylor, "Taylor<16>", by_sweep<ode::Taylor<16>>(members));
            bench::compare({work + ", Taylor", fmt::format("heyoka {}, batch", heyoka_version()),
                            taylor, with_heyoka(goal, model, members, varied), 1.5, 0});
        }
        against_loop<>(goal, work, "the default", members);
    }
}

void race_stiff() {
    if (!bench::wanted("sweep of hires")) {
        return;
    }
    const auto members = members_of(support::hires, [](auto& member, double share) {
        member.initial.y[0] = 1 + (0.5 * share);
    });
    const auto exact = by_loop<ode::Rodas5>(members)(1e-12, 1e-15);
    for (const double error : {1e-4, 1e-8}) {
        against_loop<ode::Rodas5>(
            {fmt::format("sweep of hires/{:.0e}", error), exact, error, {1e-2}},
            fmt::format("{} of hires to {:.0e}", count, error), "Rodas5", members);
    }
}

void define() {
    race_smooth("host-vector", bench::spread_members(count), 1);
    race_smooth("seasonal-seir",
                members_of(support::seasonal_seir,
                           [](auto& member, double share) {
                               member.parameters.beta = 0.4 + (0.3 * share);
                           }),
                0);
    race_stiff();
}

const bench::Suite suite(define);

} // namespace

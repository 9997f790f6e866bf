// Adaptive sweeps on one thread, against heyoka's batch mode.
#include "heyoka.hpp"
#include "host_vector_peer.hpp"
#include "reference.hpp"
#include "sweep_members.hpp"

#include <cstddef>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using bench::by_sweep;

constexpr std::size_t count = bench::member_count;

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
    }
}

void define() {
    race_smooth("host-vector", bench::spread_members(count), 1);
    race_smooth("seasonal-seir", bench::seasonal_members(), 0);
}

const bench::Suite suite(define);

} // namespace

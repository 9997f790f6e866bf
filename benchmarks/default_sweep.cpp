// Sweeps by the default method and by `Rodas5`, against a loop over `solve`.
#include "host_vector_peer.hpp"
#include "reference.hpp"
#include "sweep_members.hpp"

#include <support/hires.hpp>
#include <support/stiff_models.hpp>

#include <string>
#include <vector>

namespace {

namespace ode = odelith;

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

/// `share` is the absolute tolerance over the relative one.
template <class... Method, class Problem>
void race(const std::string& model, const std::vector<Problem>& members, double share) {
    constexpr bool stiff = sizeof...(Method) > 0;
    const std::string name = "sweep of " + model;
    if (!bench::wanted(name)) {
        return;
    }
    std::vector<double> exact;
    if constexpr (stiff) {
        exact = by_loop<Method...>(members)(1e-12, 1e-13 * share);
    } else {
        exact = bench::end_states(members,
                                  [](const Problem& member) { return bench::precise_end(member); });
    }
    const std::string method = stiff ? "Rodas5" : "the default";
    for (const double error : {stiff ? 1e-4 : 1e-6, stiff ? 1e-8 : 1e-11}) {
        const bench::Goal goal{fmt::format("{}/{:.0e}", name, error), exact, error, {share}};
        bench::Comparison row{
            fmt::format("{} of {} to {:.0e}, {}", members.size(), model, error, method),
            "a loop over our solve",
            {},
            {},
            3,
            0};
        goal.enter(row.ours, method, bench::by_sweep<Method...>(members));
        goal.enter(row.peers, method + ",loop", by_loop<Method...>(members));
        bench::compare(row);
    }
}

void define() {
    race("host-vector", bench::spread_members(bench::member_count), 1e-4);
    race("seasonal-seir", bench::seasonal_members(), 1e-4);
    race<ode::Rodas5>("hires",
                      bench::members_of(support::hires,
                                        [](auto& member, double share) {
                                            member.initial.y[0] = 1 + (0.5 * share);
                                        }),
                      1e-2);
    race<ode::Rodas5>(
        "robertson",
        bench::members_of(support::robertson,
                          [](auto& member, double share) { member.initial.a = 1 + (0.5 * share); }),
        1e-10);
}

const bench::Suite suite(define);

} // namespace

#include "equal_error.hpp"
#include "host_vector_peer.hpp"
#include "odelith_solver.hpp"

#include <odelith/ensemble/sweep.hpp>

#include <string>
#include <vector>

namespace {

namespace ode = odelith;

const std::vector<bench::HostVectorProblem>& members() {
    static const auto all = bench::spread_members(1024);
    return all;
}

template <class Method>
std::vector<double> with_odelith(double relative, double absolute) {
    return bench::end_states(
        ode::sweep(members(), Method{}, ode::Tolerance{relative, absolute}, ode::final_state));
}

template <auto Peer>
std::vector<double> with_odeint(double relative, double absolute) {
    return bench::end_states(
        members(), [&](const auto& problem) { return Peer(problem, relative, absolute); });
}

void define() {
    const double target = ode::detail::register_bytes == 64 ? 8 : 4;
    const auto exact = with_odeint<bench::odeint_fehlberg78>(1e-15, 1e-20);
    for (const double error : {1e-6, 1e-9}) {
        const bench::Goal goal{fmt::format("lanes/{:.0e}", error), exact, error, {1e-4}};
        const std::string work = fmt::format("1024 members to {:.0e}", error);
        bench::Comparison fifth{work + ", Tsitouras5", "a loop over dopri5", {}, {}, target, 0};
        goal.enter(fifth.ours, "Tsitouras5", with_odelith<ode::Tsitouras5>);
        goal.enter(fifth.peers, "dopri5", with_odeint<bench::odeint_dopri5>);
        bench::compare(fifth);

        bench::Comparison best{work + ", Taylor", "Odeint's best", {}, fifth.peers, 0, 0};
        goal.enter(best.ours, "Taylor<10>", with_odelith<ode::Taylor<10>>);
        goal.enter(best.peers, "fehlberg78", with_odeint<bench::odeint_fehlberg78>);
        bench::compare(best);
    }
}

const bench::Suite suite(define);

} // namespace

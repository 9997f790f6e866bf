#include "flow_models.hpp"
#include "harness.hpp"

#include <odelith/ensemble.hpp>

#include <string>
#include <vector>

namespace {

namespace ode = odelith;

template <class M>
std::vector<double> one_run() {
    const auto problem = bench::opaque(bench::epidemic<M>(1));
    return bench::values(
        ode::flatten(ode::solve(problem, ode::Rk4{}, ode::Step{0.016}, ode::final_state)));
}

template <class M>
std::vector<double> many_runs() {
    const std::vector members(256, bench::opaque(bench::epidemic<M>(1)));
    return bench::values(ode::flatten(
        ode::sweep(members, ode::Rk4{}, ode::Step{0.4}, ode::final_state).back().value()));
}

template <class Flows, class ByHand>
void race(const std::string& size) {
    const std::string name = "flows/" + size;
    bench::contender(name + "/rk4/flows", one_run<Flows>);
    bench::contender(name + "/rk4/hand", one_run<ByHand>);
    bench::contender(name + "/sweep/flows", many_runs<Flows>);
    bench::contender(name + "/sweep/hand", many_runs<ByHand>);
    const std::string model = " on flows, " + size + " compartments";
    const std::string peer = "a hand-written rhs";
    bench::compare({"RK4" + model, peer, {name + "/rk4/flows"}, {name + "/rk4/hand"}, 0.97});
    bench::compare(
        {"A sweep" + model, peer, {name + "/sweep/flows"}, {name + "/sweep/hand"}, 0.97});
}

void define() {
    race<bench::SirFlows, bench::SirByHand>("3");
    race<bench::GroupFlows<16>, bench::GroupsByHand<16>>("64");
}

const bench::Suite suite(define);

} // namespace

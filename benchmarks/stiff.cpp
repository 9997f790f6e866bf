#include "odelith_solver.hpp"
#include "stiff_peers.hpp"

#include <dengue/reference.hpp>
#include <support/stiff_models.hpp>

#include <string>
#include <vector>

namespace {

namespace ode = odelith;

template <class Peer, class Problem>
void race(const std::string& work, const bench::Goal& goal, const Problem& problem) {
    std::vector<std::string> ours;
    std::vector<std::string> rosenbrock4;
    goal.enter(ours, "Rodas5", bench::odelith_solver<ode::Rodas5>(problem));
    goal.enter(ours, "RadauIIA", bench::odelith_solver<ode::RadauIIA>(problem));
    goal.enter(rosenbrock4, "rosenbrock4", bench::with_rosenbrock4<Peer>);
    bench::compare({work, "Odeint's rosenbrock4", ours, rosenbrock4, 3, 0});
}

void define() {
    race<bench::TwoPathwayPeer>("Two-pathway to error 1e-7",
                                {"stiff/two-pathway",
                                 bench::values(dengue::reference::two_pathway[3].state),
                                 1e-7,
                                 {1e2, 1, 1e-3, 1e-7}},
                                ode::models::TwoPathway::published());
    race<bench::RobertsonPeer>("Robertson to error 1e-7",
                               {"stiff/robertson",
                                bench::values(support::robertson_end),
                                1e-7,
                                {1e-6, 1e-8, 1e-10, 1e-14}},
                               support::robertson);
}

const bench::Suite suite(define);

} // namespace

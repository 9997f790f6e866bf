#include "support/sweeps.hpp"

#include <cstddef>
#include <vector>

namespace ode = odelith;
using ode::final_state;
using ode::Step;
using support::Harvested;

namespace {

/// The step of 0.01 divides the first span, but not the second, and is longer than the third.
std::vector<ode::Problem<Harvested>> in_three_groups() {
    auto members = support::random_members<Harvested>(96);
    for (std::size_t i = 0; i < members.size(); ++i) {
        members[i].span = {1, i < 37 ? 3 : i < 80 ? 3.0037 : 1.004};
    }
    return members;
}

} // namespace

TEST_CASE("Multistep methods run on lanes, with their starter and a shorter last step") {
    auto members = in_three_groups();
    support::check_lanes(members, 1e-13, ode::AdamsBashforthMoulton<4>{}, Step{0.01},
                         ode::at({1.0, 1.002, 1.004}));
    members[5].parameters.rate = 1e5;
    support::check_lanes(members, 1e-13, ode::AdamsBashforth<3>{}, Step{0.01}, final_state);
}

TEST_CASE("Fixed Taylor steps run on lanes") {
    support::check_sweep(support::random_members<Harvested>(30), 1e-13, ode::Taylor<5>{},
                         Step{0.05}, final_state);
}

TEST_CASE("FractionalAbm runs on lanes, each with its own order") {
    std::vector<ode::CaputoProblem<Harvested>> members;
    for (const auto& problem : in_three_groups()) {
        members.push_back(ode::caputo(
            problem, 1 - (0.008 * static_cast<double>(members.size() - (members.size() % 3)))));
    }
    members[7].orders.y = 1.5;
    members[7].initial_derivative.emplace();
    members[8].orders.y = 0;
    support::check_lanes(members, 1e-11, ode::FractionalAbm<>{}, Step{0.01}, ode::at({1.0, 1.003}));
    for (const auto& result :
         ode::sweep(members, ode::FractionalAbm<>{}, Step{0.01}, ode::at({2.555}))) {
        CHECK((result.ok() || result.statistics().steps == 0));
    }
}

TEST_CASE("Fractional lanes take many compartments, and leave mixed orders to single solves") {
    const auto design = ode::grid(ode::caputo(support::age_groups(), 0.9),
                                  {{"orders.removed", {0.9, 0.7}}, {"beta", 0.1, 0.3, 7}});
    support::check_sweep(design, 1e-11, ode::FractionalAbm<>{}, Step{0.07},
                         ode::at({33.3, 59.999, 60.0}));
}

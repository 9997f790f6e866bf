#include "support/sweeps.hpp"

#include <cmath>
#include <cstddef>
#include <vector>

namespace ode = odelith;
using ode::final_state;
using support::Harvested;
using support::random_members;

namespace {

constexpr ode::Tolerance tight{1e-10, 1e-12};

/// Half of them run backward.
std::vector<ode::Problem<Harvested>> both_ways(std::size_t count) {
    auto members = random_members<Harvested>(count);
    for (std::size_t i = 0; i < count; ++i) {
        members[i].span = {0, i % 2 == 0 ? 1 + members[i].span.end : -members[i].initial.y / 2};
    }
    return members;
}

} // namespace

TEST_CASE("Each lane takes its own steps, in its own direction") {
    for (const std::size_t count : {3U, 17U, 300U}) {
        support::check_lanes(both_ways(count + (count < 100 ? 96 : 0)), 1e-9, ode::Tsitouras5{},
                             tight, final_state);
        support::check_sweep(both_ways(count), 1e-9, ode::Tsitouras5{}, tight, final_state);
    }
}

TEST_CASE("Adaptive lanes give output times from dense output, within step bounds") {
    auto members = random_members<Harvested>(64);
    for (auto& member : members) {
        member.span = {0, 5 + member.span.end};
    }
    const auto times = ode::at({0.0, 0.5, 0.5001, 0.5002, 3.0, 5.0});
    support::check_lanes(members, 1e-9, ode::DormandPrince853{}, tight, times,
                         ode::StepBounds{.maximum = 0.1});
    support::check_lanes(members, 1e-9, ode::Taylor<12>{}, tight, times);
}

TEST_CASE("A member that fails on adaptive lanes gets the error of a single solve") {
    auto members = both_ways(40);
    members[1] = {{50}, {1}, {0, -1}};
    members[2].parameters.rate = support::nan;
    members[6].parameters.rate = 1e7;
    members[9].initial.y = 1e200;
    const ode::Limits limits{.steps = 5000};
    support::check_sweep(members, 1e-9, ode::Tsitouras5{}, tight, final_state, limits);
    const auto results = ode::sweep(members, ode::Tsitouras5{}, tight, final_state, limits);
    support::check_fails(results[6], ode::ErrorCode::stiff, {"5000"});
    CHECK(std::count_if(results.begin(), results.end(),
                        [](const auto& each) { return each.ok(); }) == 36);
}

TEST_CASE("Taylor takes float lanes") {
    const auto members =
        ode::grid(ode::Problem<support::Decay, float>{{1}, {1}, {0, 2}}, {{"rate", 0.1, 5, 50}});
    const auto results =
        ode::sweep(members, ode::Taylor<8>{}, ode::Tolerance{1e-6, 1e-12}, final_state);
    for (std::size_t i = 0; i < members.size(); ++i) {
        CHECK(std::abs((results[i].value().y / std::exp(-2 * members.value(i, 0))) - 1) < 1e-5);
    }
}

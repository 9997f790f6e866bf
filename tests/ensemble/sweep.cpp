#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/sweeps.hpp"

#include <odelith/ensemble.hpp>

#include <range/v3/view/iota.hpp>
#include <range/v3/view/transform.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace ode = odelith;
using ode::final_state;
using ode::Rk4;
using ode::Step;
using support::Decay;
using support::random_members;
using support::Seasonal;

namespace {

struct Branching : Decay {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        if (x.y > 0.5) {
            return {-p.rate * x.y};
        }
        return {-std::sqrt(p.rate) * x.y};
    }
};

struct Confined : Decay {
    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        if constexpr (!ode::Real<T>) {
            CHECK((t < 0 || t > 1.05).lanes() == 0);
        }
        return {-p.rate * x.y};
    }
};

struct DoubleOnly : Decay {
    static State<double> rhs(double /*t*/, const State<double>& x, const Parameters<double>& p) {
        return {-p.rate * x.y};
    }
};

template <class Problems>
void check_against_scalar(const Problems& problems) {
    support::check_sweep(problems, 1e-13, Rk4{}, Step{0.1}, final_state);
}

} // namespace

TEST_CASE("Lanes equal scalar solves for any count, start, parameter and span") {
    for (const std::size_t count : {0U, 1U, 2U, 15U, 16U, 17U, 33U, 200U}) {
        check_against_scalar(random_members<Seasonal>(count));
    }
}

TEST_CASE("A failing member does not spoil its neighbours") {
    auto members = random_members<Decay>(40);
    members[0].initial.y = support::nan;
    members[3] = support::decay(50, 1e5);
    members[4].span.end = members[4].span.start;
    members[39].span.end = 1e300;
    check_against_scalar(members);
    const auto results = ode::sweep(members, Rk4{}, Step{0.1}, final_state);
    CHECK(std::count_if(results.begin(), results.end(),
                        [](const auto& each) { return each.ok(); }) == 37);
}

TEST_CASE("Models that lanes cannot serve still sweep") {
    check_against_scalar(random_members<Branching>(50));
    check_against_scalar(random_members<DoubleOnly>(5));
}

TEST_CASE("Members may own different model objects") {
    std::vector members(30, support::age_groups());
    for (std::size_t i = 0; i < members.size(); ++i) {
        members[i].model.contacts[0][0] = static_cast<double>(i < 20 ? i / 10 : i % 3);
        members[i].parameters.beta = 0.02 * static_cast<double>(i);
    }
    check_against_scalar(members);
}

TEST_CASE("A lazy view of float problems sweeps") {
    const auto rate = [](int i) { return static_cast<float>(i) / 50; };
    const auto members = ranges::views::iota(0, 70) | ranges::views::transform([&](int i) {
                             return ode::Problem<Decay, float>{{1}, {rate(i)}, {0, 1}};
                         });
    const auto results = ode::sweep(members, ode::ThreeEighths{}, Step{0.05}, final_state);
    for (int i = 0; i < 70; ++i) {
        CHECK(std::abs(results[static_cast<std::size_t>(i)].value().y - std::exp(-rate(i))) <
              1e-6F);
    }
}

TEST_CASE("Lanes give output times, and never leave a span") {
    auto members = random_members<Seasonal>(45);
    for (auto& member : members) {
        member.span = {member.span.start - 3, member.span.end + 3};
    }
    support::check_lanes(members, 1e-13, Rk4{}, Step{0.1},
                         ode::at({0.0, 0.0, 1.0, 1.01, 1.02, 3.0}));

    const std::vector<ode::Problem<Confined>> few(3, {{1}, {1}, {0, 1.05}});
    CHECK(ode::sweep(few, Rk4{}, Step{0.1}, final_state)[2].ok());
}

TEST_CASE("Whole solutions sweep too") {
    const auto runs =
        ode::sweep(std::vector{support::decay(1), support::decay(2)}, Rk4{}, Step{0.1});
    CHECK(runs[1].value().size() == 21);
}

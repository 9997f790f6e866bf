#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/orders.hpp"

#include <dengue/reference.hpp>
#include <odelith/odelith.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include <cmath>

namespace ode = odelith;
using ode::final_state;
using ode::Taylor;
using ode::Tolerance;
using ode::models::HostVector;

static_assert(ode::solve(support::decay(1), Taylor<2>{}, ode::Step{1.0}, final_state).y == 0.5);

TEST_CASE("Fixed Taylor steps have their order") {
    support::check_order<Taylor<1>>(1, 400);
    support::check_order<Taylor<5>>(5, 60);
}

TEST_CASE("Taylor's error follows the tolerance, at and between the steps") {
    support::check_follows_tolerance<Taylor<10>>();
}

TEST_CASE("Taylor reaches the last digits of South Sulawesi, and rejects no step") {
    const auto result = ode::try_solve(HostVector::south_sulawesi(), Taylor<16>{},
                                       Tolerance{1e-14, 1e-18}, final_state);
    CHECK(support::relative_distance(result.value(), dengue::reference::south_sulawesi_state(3)) <
          1e-13);
    CHECK(result.statistics().rejected == 0);
}

TEST_CASE("Taylor keeps its series right when the steps are not of its own choice") {
    const auto check = [](const auto& run) {
        for (const double t : {0.3, 7.7, 20.0}) {
            CHECK(std::abs((run(t).y / std::exp(-t)) - 1) < 1e-10);
        }
    };
    const Tolerance tight{1e-12, 1e-24};
    check(ode::solve(support::decay(20), Taylor<10>{}, tight,
                     ode::StepBounds{.first = 5.0, .maximum = 5}));
    check(ode::solve(support::decay(20), Taylor<10>{}, tight,
                     ode::step_control(ode::PiControl{.safety = 2})));
}

TEST_CASE("Taylor solves in multiprecision") {
    using T = boost::multiprecision::cpp_bin_float_50;
    const auto end = ode::solve(HostVector::south_sulawesi<T>(), Taylor<32>{},
                                Tolerance{1e-32, 1e-36}, final_state);
    CHECK(support::relative_distance(end, dengue::reference::south_sulawesi_state<T>(3)) < 1e-28);
}

TEST_CASE("Taylor's terms stay within the range of float at any rate") {
    for (const float rate : {1e-9F, 1.0F, 1e9F}) {
        const ode::Problem<support::Decay, float> problem{{1}, {rate}, {0, 10 / rate}};
        const auto run = ode::solve(problem, Taylor<10>{}, Tolerance{1e-6, 1e-12});
        CHECK(std::abs((run.back().x.y / std::exp(-10.0F)) - 1) < 1e-5F);
        CHECK(run.size() < 20);
    }
}

TEST_CASE("Events come from Taylor's polynomial, and actions reach its constants") {
    using State = support::Decay::State<double>;
    using Parameters = support::Decay::Parameters<double>;
    const auto run =
        ode::solve(support::decay(2), Taylor<16>{}, Tolerance{1e-14, 1e-16},
                   ode::event([](double /*t*/, const State& x) {
                       return x.y - 0.5;
                   }).then([](double /*t*/, State& /*x*/, Parameters& p) { p.rate = 3; }));
    REQUIRE(run.events().size() == 1);
    CHECK(std::abs(run.events()[0].t - std::log(2.0)) < 1e-14);
    CHECK(std::abs(run.back().x.y - (0.5 * std::exp(-3 * (2 - std::log(2.0))))) < 1e-14);
}

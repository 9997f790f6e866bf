#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <cmath>
#include <numbers>

namespace ode = odelith;

namespace {

/// D^0.5 y = rate
struct Source : support::Decay {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& /*x*/, const Parameters<T>& p) {
        return {p.rate};
    }
};

constexpr auto source = ode::caputo(ode::Problem<Source>{{0}, {8}, {0, 2}}, 0.5);

/// The source switched off at `off`. Every method here is exact for it, if it keeps its memory.
double exact(double t, double off) {
    return 8 * (std::sqrt(t) - std::sqrt(t - off)) / std::tgamma(1.5);
}

template <class Method>
constexpr auto stepping() {
    if constexpr (ode::detail::Adaptive<Method>) {
        return ode::Tolerance{1e-11, 1e-11};
    } else {
        return ode::Step{0.03};
    }
}

} // namespace

TEMPLATE_TEST_CASE("Interventions keep the memory", "", ode::FractionalRadau, ode::FractionalAbm<>,
                   ode::FractionalRectangle<ode::DirectHistory>) {
    const TestType method;
    const auto how = stepping<TestType>();
    const auto switch_off = [](double /*t*/, auto& /*x*/, auto& p) { p.rate = 0; };

    const auto pulse = ode::caputo(
        support::equation([](double t, double /*y*/) { return t <= 1 ? 8.0 : 0.0; }, 0, {0, 2}),
        0.5);
    CHECK(
        std::abs(ode::solve(pulse, method, how, ode::stops({1.0, 0.3, 1.001}), ode::final_state).y -
                 exact(2, 1)) < 1e-10);

    const auto level = ode::event([](const auto& x) { return x.y - 4; }, ode::Crossing::rising);
    const auto run = ode::solve(source, method, how, level.then(switch_off), ode::non_negative);
    REQUIRE(run.events().size() == 1);
    CHECK(std::abs(run.events()[0].t - (std::numbers::pi / 16)) < 1e-10);
    CHECK(std::abs(run.back().x.y - exact(2, std::numbers::pi / 16)) < 1e-10);

    ode::Integrator integrator(source, method, how);
    integrator.advance_to(0.7);
    integrator.set_parameters({0});
    CHECK(std::abs(integrator.advance_to(2).y - exact(2, 0.7)) < 1e-10);
}

TEST_CASE("A run may change parameters at a date, keep output times and end at an event") {
    const auto how = stepping<ode::FractionalRadau>();
    const auto fallen =
        ode::event([](const auto& x) { return x.y - exact(1.5, 1); }, ode::Crossing::falling);
    const auto result = ode::try_solve(
        source, ode::FractionalRadau{}, how, ode::at({1.0001, 1.9}), fallen.end_run(),
        ode::action(1, [](double /*t*/, auto& /*x*/, auto& p) { p.rate = 0; }));
    REQUIRE(result.value().size() == 1);
    CHECK(std::abs(result.value()[0].x.y - exact(1.0001, 1)) < 1e-10);
    CHECK(std::abs(result.reached().t - 1.5) < 1e-9);
}

TEST_CASE("A jump of the state is refused, and so is a model that goes below 0") {
    support::check_fails(ode::try_solve(source, ode::FractionalAbm<>{}, ode::Step{0.1},
                                        ode::action(1, [](auto& x) { x.y = 0; })),
                         ode::ErrorCode::unsupported, {"t = 1", "parameters instead"});
    const auto drained = ode::try_solve(ode::caputo(ode::Problem<Source>{{1}, {-1}, {0, 2}}, 0.5),
                                        ode::FractionalRadau{}, ode::non_negative);
    support::check_fails(drained, ode::ErrorCode::negative, {"y is driven below 0"});
    CHECK(std::abs(drained.reached().t - (std::numbers::pi / 4)) < 1e-7);
}

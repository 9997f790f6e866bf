#include "support/interventions.hpp"

#include <cmath>
#include <vector>

namespace ode = odelith;
using ode::Crossing;
using ode::ErrorCode;
using support::solve_closely;

namespace {

struct Ball {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, height), (T, speed));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {x.speed, -2};
    }
};

auto ramp(double end) {
    return support::equation([](double /*t*/, double /*y*/) { return 1.0; }, 0, {0, end});
}

/// One type for all conditions on y, so that each method is compiled once.
auto when(double (*condition)(double), Crossing crossing = Crossing::either) {
    return ode::event([condition](const auto& x) { return condition(x.y); }, crossing);
}

template <class Run>
double distance_of_times(const Run& run, const std::vector<double>& expected) {
    std::vector<double> times;
    times.reserve(run.events().size());
    for (const auto& occurrence : run.events()) {
        times.push_back(occurrence.t);
    }
    return support::distance(times, expected);
}

} // namespace

TEMPLATE_TEST_CASE("Events work with every family", "", ode::Rk4, ode::AdamsBashforth<4>,
                   ode::DormandPrince853, ode::Automatic) {
    const auto twice = [](double y) { return (y - 4) * (y - 4.5); };
    CHECK(distance_of_times(solve_closely<TestType>(ramp(10), when(twice)), {4, 4.5}) < 1e-11);
    CHECK(distance_of_times(solve_closely<TestType>(ramp(10), when(twice, Crossing::rising)),
                            {4.5}) < 1e-11);
    CHECK(distance_of_times(solve_closely<TestType>(ramp(10), when([](double y) {
                                                        return std::pow(y - 4, 2) - 1e-12;
                                                    })),
                            {4 - 1e-6, 4 + 1e-6}) < 1e-11);
    CHECK(solve_closely<TestType>(ramp(100), when([](double y) { return std::sin(3 * y); }))
              .events()
              .size() == 95);

    const auto ended = solve_closely<TestType>(ramp(10), when(twice).end_run());
    CHECK(std::abs(ended.back().t - 4) < 1e-11);
    CHECK(std::abs(ended(3.9999).y - 3.9999) < 1e-11);

    const auto three = solve_closely<TestType>(
        ramp(0.8), when([](double y) { return y - 0.5; }).then([](auto& x) { x.y = -1; }),
        when([](double y) { return 0.5 - y; }), when([](double y) { return (y * y * y) - 0.125; }));
    CHECK(distance_of_times(three, {0.5, 0.5, 0.5}) < 1e-12);
    CHECK(three.events()[2].event == 2);
    CHECK(std::abs(three.back().x.y + 0.7) < 1e-12);
}

TEST_CASE("One long fixed step hides no pair, and a zero on the grid fires once") {
    CHECK(distance_of_times(ode::solve(ramp(10), ode::Rk4{}, ode::Step{10},
                                       when([](double y) { return (y - 4) * (y - 4.5); })),
                            {4, 4.5}) < 1e-13);
    CHECK(distance_of_times(ode::solve(ramp(10), ode::Euler{}, ode::Step{1},
                                       when([](double y) { return y * (y - 5) * (y - 10); })),
                            {5, 10}) < 1e-13);
    CHECK(distance_of_times(ode::solve(ramp(-10), ode::Euler{}, ode::Step{1},
                                       when([](double y) { return y + 2.5; }, Crossing::falling)),
                            {-2.5}) < 1e-13);
}

TEST_CASE("The peak of an epidemic is where theory puts it") {
    using ode::models::Sir;
    const auto peak = ode::event(
        [](double t, const auto& x, const auto& p) { return Sir::rhs(t, x, p).infectious; },
        Crossing::falling);
    const auto run = solve_closely<ode::Tsitouras5>(Sir::outbreak(), peak);
    REQUIRE(run.events().size() == 1);
    CHECK(std::abs(run.events()[0].x.infectious - (1 - ((1 + std::log(3 * 0.99)) / 3))) < 1e-9);
    const auto result = ode::try_solve(Sir::outbreak(), peak.end_run(), ode::final_state);
    CHECK(std::abs(result.value().susceptible - (1.0 / 3)) < 1e-12);
    CHECK(std::abs(result.reached().t - run.events()[0].t) < 1e-6);
}

TEMPLATE_TEST_CASE("A ball bounces on time, until its bounces pile up", "", ode::Rk4,
                   ode::Tsitouras5) {
    const Crossing crossing = GENERATE(Crossing::falling, Crossing::either);
    const auto bounce =
        ode::event([](const auto& x) { return x.height; }, crossing).then([](auto& x) {
            x.speed *= -0.5;
        });
    const auto run =
        solve_closely<TestType>(ode::Problem<Ball>{.initial = {1, 0}, .span = {0, 2.9}}, bounce);
    CHECK(distance_of_times(run, {1, 2, 2.5, 2.75, 2.875}) < 1e-10);
    const auto endless = support::try_closely<TestType>(
        ode::Problem<Ball>{.initial = {1, 0}, .span = {0, 4}}, bounce);
    support::check_fails(endless, ErrorCode::limit_reached, {"over and over"});
    CHECK(std::abs(endless.reached().t - 3) < 1e-6);
}

TEMPLATE_TEST_CASE("Bounces that pile up are caught on a floor at any height", "", ode::Rk4,
                   ode::Tsitouras5) {
    const double floor = GENERATE(-1.0, 0.0, 30.0, -1e6);
    const double elasticity = GENERATE(0.02, 0.05, 0.2, 0.5, 0.95);
    const double start = GENERATE(0.0, 182.0, 663.0);
    const auto bounce =
        ode::event([=](const auto& x) { return x.height - floor; }, Crossing::falling)
            .then([=](auto& x) { x.speed *= -elasticity; });
    const auto endless = support::try_closely<TestType>(
        ode::Problem<Ball>{.initial = {floor + 1, 0}, .span = {start, start + 40}}, bounce);
    support::check_fails(endless, ErrorCode::limit_reached, {"over and over"});
    // The first fall takes 1, and each flight after it 2 times a power of the elasticity.
    const double end = (1 + elasticity) / (1 - elasticity);
    CHECK(std::abs(endless.reached().t - start - end) < 0.01 * end);
}

TEST_CASE("Events that cannot be followed are errors") {
    support::check_fails(ode::try_solve(ramp(10), when([](double y) { return std::sqrt(1 - y); })),
                         ErrorCode::non_finite, {"event 0"});
    support::check_fails(ode::try_solve(ramp(100), ode::Rk4{}, ode::Step{0.1},
                                        when([](double y) { return std::sin(y); }),
                                        ode::Limits{.events = 5}),
                         ErrorCode::limit_reached, {"Limits::events"});
    const auto level = [](const auto& x) { return x.y - 2; };
    const auto brake =
        ode::event(level, Crossing::rising).then([](double, auto&, auto& p) { p.rate = 1; });
    const auto release =
        ode::event(level, Crossing::falling).then([](double, auto&, auto& p) { p.rate = -1; });
    support::check_fails(ode::try_solve(support::decay(5, -1), ode::Tsitouras5{}, brake, release),
                         ErrorCode::limit_reached, {"thresholds apart"});
}

TEST_CASE("Neither noise nor a jump in an event's function multiplies it without end") {
    using ode::models::SisSi;
    auto problem = SisSi::endemic();
    problem.span.end = 2000;
    const auto turn = ode::event([](double t, const auto& x, const auto& p) {
        return SisSi::rhs(t, x, p).infectious_humans;
    });
    CHECK(ode::solve(problem, ode::Rk4{}, ode::Step{1}, turn).events().size() < 2000);
    CHECK(distance_of_times(ode::solve(ramp(10), when([](double y) { return y < 3 ? 1.0 : -1.0; })),
                            {3}) < 1e-12);
    CHECK(distance_of_times(ode::solve(ramp(10), when([](double y) { return std::pow(y - 3, 3); })),
                            {3}) < 1e-12);
}

TEST_CASE("A host that restarts the integrator every day loses no event") {
    for (const double threshold : {0.11, 0.13, 0.5, 5.5}) {
        int fired = 0;
        ode::Integrator integrator(ramp(10), ode::Tsitouras5{}, ode::Tolerance{},
                                   ode::event([&](const auto& x) {
                                       return x.y - threshold;
                                   }).then([&](auto& /*x*/) { ++fired; }));
        for (int day = 1; day <= 142; ++day) {
            integrator.set_state(integrator.advance_to(0.07 * day));
        }
        CHECK(fired == 1);
    }
}

TEST_CASE("Events keep apart in float, and at large times") {
    const auto reset =
        ode::event([](const auto& x) { return x.y - 1; }).then([](auto& x) { x.y = 0; });
    const auto count = [&]<class T>(T rate, T start, T end) {
        return ode::solve(support::equation<T>([rate](T, T) { return rate; }, 0, {start, end}),
                          ode::Tsitouras5{}, reset)
            .events()
            .size();
    };
    CHECK(count(10.0F, 2020.0F, 2025.05F) == 50);
    CHECK(count(1.0F, 0.0F, 1000.5F) == 1000);
    CHECK(count(1.0, 1.7e12, 1.7e12 + 10.5) == 10);
    CHECK(ode::solve(ramp(30),
                     when([](double y) { return std::fmod(y, 1) - 0.5; }, Crossing::rising),
                     ode::StepBounds{.maximum = 20})
              .events()
              .size() == 30);
}

TEST_CASE("An integrator stops at an event that ends the run") {
    ode::Integrator integrator(ramp(10), ode::Tsitouras5{}, ode::Tolerance{},
                               when([](double y) { return y - 4; }).end_run());
    CHECK(std::abs(integrator.advance_to(3.9).y - 3.9) < 1e-13);
    CHECK_FALSE(integrator.done());
    integrator.advance_to(9);
    CHECK((integrator.done() && std::abs(integrator.time() - 4) < 1e-13));
}

#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/solve.hpp>

#include <cmath>

namespace ode = odelith;

namespace {

/// Bogacki and Shampine's pair of orders 3 and 2.
struct OwnPair {
    static constexpr int order = 3;
    static constexpr int error_order = 3;

    template <class F, class T, class X>
    ode::StepWithError<X> step(F& f, const T& t, const X& x, const T& h) const {
        const X a = h * f(t, x);
        const X b = h * f(t + (h / 2), x + (a / 2));
        const X c = h * f(t + (3 * h / 4), x + (3 * b / 4));
        const X next = x + (((2 * a) + (3 * b) + (4 * c)) / 9);
        const X d = h * f(t + h, next);
        return {next, ((6 * b) + (8 * c) - (5 * a) - (9 * d)) / 72};
    }
};

template <class X>
struct StepParabola {
    X start, first, bend, slope;
    double h;

    X operator()(double share) const { return start + (share * (first + (share * bend))); }
};

/// Two-step Adams-Bashforth. Its first step is Euler's, so it has order 2 only if it gets `last`.
struct OwnTwoStep {
    static constexpr int order = 2;
    static constexpr int error_order = 2;

    int* starts;

    template <class F, class X>
    ode::StepWithError<X, StepParabola<X>> step(F& f, double t, const X& x, double h,
                                                const StepParabola<X>* last = nullptr) const {
        const X slope = f(t, x);
        if (last == nullptr) {
            ++*starts;
            const X next = x + (h * slope);
            return {next, h * (f(t + h, next) - slope), {x, h * slope, 0 * x, slope, h}};
        }
        const X bend = (h * h / (2 * last->h)) * (slope - last->slope);
        const StepParabola<X> path{x, h * slope, bend, slope, h};
        return {path(1), bend, path};
    }
};

static_assert(ode::AdaptiveStepper<OwnPair, support::Decay> &&
              ode::OneStepMethod<OwnPair, support::Decay>);
static_assert(ode::AdaptiveStepper<OwnTwoStep, support::Decay>);
static_assert(!ode::AdaptiveStepper<ode::Rk4, support::Decay>);

template <class Run>
double error_of_decay(const Run& run) {
    double worst = 0;
    for (int i = 0; i <= 37; ++i) {
        const double t = i / 18.5;
        worst = ode::max(worst, std::abs(run(t).y - std::exp(-t)));
    }
    return worst;
}

} // namespace

TEST_CASE("An adaptive stepper of one's own meets a tolerance, and pays for no slope twice") {
    for (const double tolerance : {1e-4, 1e-8}) {
        const auto run =
            ode::solve(support::decay(2), OwnPair{}, ode::Tolerance{tolerance, tolerance});
        CHECK((error_of_decay(run) < 30 * tolerance && error_of_decay(run) > tolerance / 300));
        const ode::Statistics work = run.statistics();
        CHECK(work.evaluations == 2 + (3 * (work.steps + work.rejected)));
    }
}

TEST_CASE("What a step keeps goes to the next, interpolates, and is dropped at an event") {
    int starts = 0;
    const auto refill = ode::event([](double /*t*/, const auto& x) {
                            return x.y - 0.5;
                        }).then([](auto& x) { x.y = 1; });
    const auto run =
        ode::solve(support::decay(2), OwnTwoStep{&starts}, ode::Tolerance{1e-6, 1e-6}, refill);
    REQUIRE(run.events().size() == 2);
    CHECK(std::abs(run.events()[1].t - std::log(4)) < 3e-5);
    CHECK(std::abs(run(1.9).y - (4 * std::exp(-1.9))) < 3e-5);
    CHECK((starts >= 3 && starts < 10));
}

TEST_CASE("It does so at a fixed step too") {
    int starts = 0;
    const auto error = [&](double h) {
        return error_of_decay(ode::solve(support::decay(2), OwnTwoStep{&starts}, ode::Step{h}));
    };
    CHECK(std::abs(std::log2(error(0.02) / error(0.01)) - 2) < 0.1);
    CHECK(starts == 2);
}

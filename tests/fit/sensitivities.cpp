#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/steppers.hpp"

#include <odelith/mittag_leffler.hpp>
#include <odelith/sensitivity.hpp>

#include <cmath>
#include <numbers>

namespace ode = odelith;
using support::Decay;

namespace {

struct ForDecay {
    static constexpr int order = 1;

    template <class F, class X>
    X step(F& f, double /*t*/, const X& x, double h) const {
        return x / (1 + (h * f.parameters().rate));
    }
};

struct CallsStd : Decay {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {-std::sqrt(p.rate) * x.y};
    }
};

/// y' = slope(t, y, rate)
template <auto Slope>
struct With : Decay {
    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return {Slope(t, x.y, p.rate)};
    }
};

template <auto Slope>
double by_rate(double rate, const ode::Span<>& span) {
    return ode::sensitivities(ode::Problem<With<Slope>>{{0}, {rate}, span}, {"rate"}, {span.end},
                              ode::Tsitouras5{})
        .derivatives[0][0]
        .x.y;
}

constexpr auto switched_off = [](const auto& t, const auto& /*y*/, const auto& day) {
    return ode::where(t < day, 2 + (0 * t), 0);
};
constexpr auto switched_on = [](const auto& t, const auto& /*y*/, const auto& day) {
    return 1 / (1 + ode::exp(-10 * (t - day)));
};
constexpr auto fed = [](const auto& /*t*/, const auto& y, const auto& feed) { return feed - y; };
constexpr auto wave = [](const auto& t, const auto& /*y*/, const auto& phase) {
    return std::cos(2 * std::numbers::pi * (t - phase));
};
constexpr auto tilted = [](const auto& /*t*/, const auto& /*y*/, const auto& tilt) {
    return std::exp(tilt);
};

constexpr ode::Tolerance tight{1e-12, 1e-14};

} // namespace

TEST_CASE("Decay has its exact sensitivities, also when it is stiff") {
    for (const double rate : {0.5, 0.0, 2e6}) {
        const double t = rate > 1 ? 1e-6 : 2;
        const auto found =
            ode::sensitivities(support::decay(3, rate), {"rate", "initial.y"}, {0, t});
        CHECK(found.exact);
        CHECK(std::abs((found.by("rate")[1].x.y / (-t * std::exp(-rate * t))) - 1) < 1e-8);
        CHECK(std::abs((found.by("initial.y")[1].x.y / found.samples[1].x.y) - 1) < 1e-8);
        CHECK((found.by("rate")[0].x.y == 0 && found.by("initial.y")[0].x.y == 1));
    }
}

TEST_CASE("With fixed steps they are the derivatives of the scheme itself") {
    const auto problem = support::age_groups();
    const auto end = [&](double shift) {
        auto moved = problem;
        moved.parameters.gamma[1] += shift;
        return ode::flatten(
            ode::solve(moved, ode::AdamsBashforth<2>{}, ode::Step{0.5}, ode::final_state));
    };
    const auto found =
        ode::sensitivities(problem, {"gamma[1]"}, {60}, ode::AdamsBashforth<2>{}, ode::Step{0.5});
    CHECK(support::distance(found.derivatives[0][0].x, (end(1e-6) - end(-1e-6)) / 2e-6) < 1e-8);
}

TEST_CASE("They pass through actions") {
    const auto act = ode::action(1, [](const auto& /*t*/, auto& x, auto& p) {
        x.y *= x.y;
        p.rate *= 3;
    });
    // y(2) = exp(-5 rate)
    const auto found =
        ode::sensitivities(support::decay(2, 0.2), {"rate"}, {2}, ode::Tsitouras5{}, tight, act);
    CHECK(found.exact);
    CHECK(std::abs(found.by("rate")[0].x.y + (5 * std::exp(-1.0))) < 1e-10);
}

TEST_CASE("A model that loses its derivatives gets differences, and says so") {
    const auto found = ode::sensitivities(ode::Problem<CallsStd>{{1}, {4}, {0, 1}}, {"rate"}, {1},
                                          ode::Tsitouras5{}, tight);
    CHECK_FALSE(found.exact);
    CHECK(std::abs(found.by("rate")[0].x.y + (std::exp(-2.0) / 4)) < 1e-8);
}

TEST_CASE("Moving jumps, overflow, and values far from their own scale give the right derivative") {
    CHECK(std::abs(by_rate<switched_off>(3, {0, 10}) - 2) < 1e-3);
    CHECK(std::abs(by_rate<switched_on>(100, {0, 110}) + 1) < 1e-7);
    CHECK(std::abs(by_rate<fed>(1e-20, {0, 10}) - (1 - std::exp(-10.0))) < 1e-8);
    CHECK(std::abs(by_rate<wave>(2020, {2020, 2020.25}) - 1) < 1e-4);
    CHECK(std::abs(by_rate<tilted>(1e-15, {0, 5}) - 5) < 1e-4);
}

TEST_CASE("Fractional decay has the derivatives of the Mittag-Leffler function") {
    constexpr double a = 0.7;
    const auto problem = ode::caputo(support::decay(2), a);
    const double power = std::pow(2, a);
    const double slope = -power * ode::mittag_leffler(a, a, -power) / a;
    const auto exact = [](double order) { return ode::mittag_leffler(order, -std::pow(2, order)); };
    const double by_order = (exact(a + 1e-5) - exact(a - 1e-5)) / 2e-5;

    const auto found = ode::sensitivities(problem, {"rate", "initial.y", "order"}, {2});
    CHECK(std::abs(found.by("rate")[0].x.y - slope) < 1e-8);
    CHECK(std::abs(found.by("initial.y")[0].x.y - exact(a)) < 1e-8);
    CHECK(std::abs(found.by("order")[0].x.y - by_order) < 1e-6);

    const auto fixed =
        ode::sensitivities(problem, {"rate"}, {2}, ode::FractionalAbm<>{}, ode::Step{1e-3});
    CHECK(fixed.exact);
    CHECK(std::abs(fixed.by("rate")[0].x.y - slope) < 1e-5);
}

TEST_CASE("A stepper of one's own sees only the model's compartments") {
    // Both give (1 + h rate)^-n, whose derivative by the rate is negative.
    const auto by_rate = [](const auto& method) {
        const auto found =
            ode::sensitivities(support::decay(1, 2), {"rate"}, {1.0}, method, ode::Step{0.125});
        CHECK_FALSE(found.exact);
        return found.by("rate")[0].x.y;
    };
    CHECK(std::abs(by_rate(support::Positive<false>{}) + std::pow(1.25, -9)) < 1e-7);
    CHECK(std::abs(by_rate(ForDecay{}) + std::pow(1.25, -9)) < 1e-7);
}

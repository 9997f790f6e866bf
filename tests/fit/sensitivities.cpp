#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/pollution.hpp"
#include "support/steppers.hpp"

#include <odelith/mittag_leffler.hpp>
#include <odelith/sensitivity.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>
#include <vector>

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

struct Bank {
    template <class T>
    using Row = std::array<T, 13>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Row<T>, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (Row<T>, k));
    };

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        State<T> change{};
        for (std::size_t i = 0; i < 12; ++i) {
            change.y[i] = -p.k[i] * x.y[i];
        }
        change.y[12] = t < p.k[12] ? 1 : 0;
        return change;
    }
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

TEST_CASE("Any number of directions share one solve, and only a doubtful one takes differences") {
    // y[i]' = -k[i] y[i], and the last is switched off at the time k[12].
    ode::Problem<Bank> problem{.span = {0, 2}};
    std::vector<std::string> names;
    for (std::size_t i = 0; i < 13; ++i) {
        problem.initial.y[i] = 1;
        problem.parameters.k[i] = 0.1 * static_cast<double>(i + 1);
    }
    for (std::size_t count = 1; count <= 13; count += count < 5 ? 1 : 4) {
        while (names.size() < count) {
            names.push_back("k[" + std::to_string(names.size()) + ']');
        }
        const auto found = ode::sensitivities(problem, names, {2});
        CHECK(found.exact == (count < 13));
        for (std::size_t j = 0; j < count; ++j) {
            std::array<double, 13> exact{};
            exact[j] = j < 12 ? -2 * std::exp(-2 * problem.parameters.k[j]) : 1;
            CHECK(support::distance(found.derivatives[j][0].x, exact) < (j < 12 ? 1e-8 : 1e-5));
        }
    }
}

TEST_CASE("Stiff sensitivities that share the Jacobian agree with differences") {
    std::vector<std::string> names;
    names.reserve(25);
    for (int i = 0; i < 25; ++i) {
        names.push_back("k[" + std::to_string(i) + ']');
    }
    const auto found =
        ode::sensitivities(support::pollution, names, {60}, ode::Tolerance{1e-8, 1e-14});
    CHECK((found.exact &&
           support::distance(found.samples[0].x, support::pollution_end, 1e-12, 1) < 1e-7));
    for (const std::size_t k : {0U, 13U, 24U}) {
        const auto end = [&](double factor) {
            auto moved = support::pollution;
            moved.parameters.k[k] *= factor;
            return ode::flatten(ode::sensitivities(moved, {}, {60}).samples[0].x);
        };
        const auto scaled =
            support::pollution.parameters.k[k] * ode::flatten(found.derivatives[k][0].x);
        const auto expected = (end(1.0005) - end(0.9995)) / 0.001;
        for (std::size_t i = 0; i < expected.size(); ++i) {
            CHECK(std::abs(scaled[i] - expected[i]) < 2e-6 * support::pollution_end[i]);
        }
    }
}

TEST_CASE("A method that needs the whole Jacobian gives them too") {
    const auto found =
        ode::sensitivities(support::age_groups(), {"gamma[0]", "gamma[1]", "initial.humans.I[0]"},
                           {60}, ode::Rodas5{});
    const auto other = ode::sensitivities(support::age_groups(), found.names, {60});
    for (std::size_t k = 0; k < 3; ++k) {
        CHECK(support::distance(found.derivatives[k][0].x, other.derivatives[k][0].x, 1, 1) < 1e-7);
    }
}

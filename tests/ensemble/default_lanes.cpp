#include "support/checks.hpp"

#include <odelith/ensemble/sweep.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numbers>
#include <utility>
#include <vector>

namespace ode = odelith;
using ode::WarningCode;

namespace {

enum class Case : std::uint8_t { dip, pulse, campaign, fast, noisy, chain, spring, lorenz };

/// How often `rhs` was called for another member than the time before. On lanes that is nearly
/// always, and in single solves nearly never.
struct Calls {
    std::size_t all = 0;
    std::size_t changes = 0;
    double last = 0;
};

/// Several models in one, which is quicker to compile. Its `rhs` compiles for `double` only.
struct Assorted {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x), (T, y), (T, z));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, a), (T, b));
    };

    Calls* calls = nullptr;
    Case which{};

    template <class T>
    [[nodiscard]] State<T> rhs(const T& t, const State<T>& s, const Parameters<T>& p) const {
        ++calls->all;
        calls->changes += std::exchange(calls->last, p.a) != p.a ? 1U : 0U;
        switch (which) {
        case Case::dip:
            return {-p.a * ode::sin(2 * std::numbers::pi * t / 365) * s.x, 0, 0};
        case Case::pulse:
            return {ode::exp(-(t - p.a) * (t - p.a) / (2 * p.b * p.b)), 0, 0};
        case Case::campaign:
            return {t >= p.a && t < p.a + p.b ? -0.01 * s.x : 0.0, 0, 0};
        case Case::fast:
            return {ode::cos(t) - (p.a * (s.x - ode::sin(t))), 0, 0};
        case Case::noisy:
            return {-p.a * (1 - ode::exp(-s.x)), 0, 0};
        case Case::chain:
            return {-p.a * s.x, p.a * (s.x - s.y), p.a * std::max(s.y, 0.0)};
        case Case::spring:
            return {s.y, -p.a * p.a * s.x, 0};
        case Case::lorenz:
            break;
        }
        return {10 * (s.y - s.x), (s.x * (p.a - s.z)) - s.y, (s.x * s.y) - (8 * s.z / 3)};
    }
};

using Problem = ode::Problem<Assorted>;
const ode::Tolerance loose{.relative = 1e-6};

/// Sweeps with the default method, and keeps its members.
class Sweep {
  public:
    /// `a` runs from the problem's value to `last_a`.
    Sweep(Case which, Problem first, double last_a, std::size_t count = 32) : members_(count) {
        first.model = {&calls_, which};
        for (std::size_t i = 0; i < count; ++i) {
            members_[i] = first;
            members_[i].parameters.a *=
                std::pow(last_a / first.parameters.a,
                         static_cast<double>(i) / static_cast<double>(count - 1));
        }
    }

    /// Calls `check(a, result)` for each member.
    template <class Check>
    void run(const ode::Tolerance& tolerance, const std::vector<double>& times, Check check) {
        calls_ = {};
        const auto results = ode::sweep(members_, tolerance, ode::at(times));
        for (std::size_t i = 0; i < results.size(); ++i) {
            CAPTURE(i, tolerance.relative);
            REQUIRE(results[i].ok());
            check(members_[i].parameters.a, results[i]);
        }
    }

    [[nodiscard]] bool was_on_lanes() const { return 2 * calls_.changes > calls_.all; }

  private:
    Calls calls_;
    std::vector<Problem> members_;
};

template <class Result>
bool warns(const Result& result, WarningCode code) {
    return std::ranges::any_of(result.warnings(),
                               [&](const ode::Warning& warning) { return warning.code == code; });
}

} // namespace

TEST_CASE("Padding does not keep equal models from sharing lanes") {
    const auto filled = [](Assorted& model, int padding, Case which) {
        std::memset(static_cast<void*>(&model), padding, sizeof(model));
        model.calls = nullptr;
        model.which = which;
    };
    Assorted one;
    Assorted other;
    filled(one, 0x00, Case::dip);
    filled(other, 0xff, Case::dip);
    CHECK((ode::detail::same_model(one, other) || !ode::detail::can_clear_padding));
    filled(other, 0x00, Case::pulse);
    CHECK_FALSE(ode::detail::same_model(one, other));
}

TEST_CASE("On the default's lanes a compartment keeps its digits through a deep dip") {
    Sweep sweep(Case::dip, {{1, 0, 0}, {0.2, 0}, {0, 365}}, 0.8);
    for (const ode::Tolerance& tolerance : {ode::Tolerance{}, loose}) {
        sweep.run(tolerance, {182.5, 365}, [&](double a, const auto& result) {
            const double lowest = std::exp(-a * 365 / std::numbers::pi);
            CHECK(std::abs((result.value()[0].x.x / lowest) - 1) < 1000 * tolerance.relative);
            CHECK(std::abs(result.value()[1].x.x - 1) < 1000 * tolerance.relative);
            CHECK(result.warnings().empty());
        });
        CHECK(sweep.was_on_lanes());
    }
    sweep.run({1e-8, 1e-10}, {365}, [](double /*a*/, const auto& result) {
        CHECK((std::abs(result.value()[0].x.x - 1) < 1e-3 ||
               warns(result, WarningCode::below_tolerance)));
    });
}

TEST_CASE("The default's lanes see a pulse, in either direction") {
    const double root_two_pi = std::sqrt(2 * std::numbers::pi);
    for (const double sign : {1.0, -1.0}) {
        Sweep sweep(Case::pulse, {{1, 0, 0}, {sign * 100, 3}, {0, sign * 365}}, sign * 300);
        sweep.run({}, {sign * 365}, [&](double /*a*/, const auto& result) {
            CHECK(std::abs(result.value()[0].x.x - 1 - (sign * 3 * root_two_pi)) < 1e-6);
        });
        CHECK(sweep.was_on_lanes());
    }

    std::vector<double> days(366);
    std::ranges::generate(days, [day = 0.0]() mutable { return day++; });
    Sweep brief(Case::pulse, {{1, 0, 0}, {100, 0.3}, {0, 365}}, 300);
    brief.run({}, days, [&](double /*a*/, const auto& result) {
        CHECK(std::abs(result.value().back().x.x - 1 - (0.3 * root_two_pi)) < 1e-6);
    });
    CHECK(brief.was_on_lanes());
}

TEST_CASE("A member of the default's lanes that meets a jump is solved and warned as if alone") {
    Sweep sweep(Case::campaign, {{1, 0, 0}, {50, 60}, {0, 365}}, 250);
    for (const ode::Tolerance& tolerance : {ode::Tolerance{}, loose}) {
        sweep.run(tolerance, {365}, [&](double /*a*/, const auto& result) {
            CHECK(std::abs(result.value()[0].x.x - std::exp(-0.6)) < 10 * tolerance.relative);
            CHECK(warns(result, WarningCode::jump));
        });
    }
}

TEST_CASE("Stiff and noisy members leave the default's lanes") {
    Sweep fast(Case::fast, {{0, 0, 0}, {0.1, 0}, {0, 10}}, 1e8);
    fast.run({}, {10}, [](double a, const auto& result) {
        CHECK(std::abs(result.value()[0].x.x - std::sin(10.0)) < 1e-7);
        CHECK(result.statistics().steps < 5000);
        CHECK((a < 1e5 || result.statistics().switches > 0));
    });

    Sweep noisy(Case::noisy, {{1, 0, 0}, {0.5, 0}, {0, 60}}, 1);
    noisy.run({}, {60}, [](double a, const auto& result) {
        CHECK(std::abs(result.value()[0].x.x - std::log1p(std::expm1(1.0) * std::exp(-60 * a))) <
              1e-14);
        CHECK(result.statistics().steps < 5000);
    });
}

TEST_CASE("The default's lanes fill empty compartments, and keep them from going below 0") {
    Sweep sweep(Case::chain, {{1, 0, 0}, {0.01, 0}, {0, 100}}, 10);
    for (const ode::Tolerance& tolerance : {ode::Tolerance{}, loose}) {
        sweep.run(tolerance, {1e-3, 100}, [&](double a, const auto& result) {
            const double early = a * 1e-3 * std::exp(-a * 1e-3);
            CHECK(std::abs((result.value()[0].x.y / early) - 1) < 100 * tolerance.relative);
            const auto& end = result.value()[1].x;
            CHECK(std::abs(end.z - 1 + ((1 + (100 * a)) * std::exp(-100 * a))) <
                  10 * tolerance.relative);
            CHECK(std::min(end.x, end.y) >= 0);
            CHECK(result.warnings().empty());
        });
        CHECK(sweep.was_on_lanes());
    }
}

TEST_CASE("Long runs on the default's lanes are checked") {
    Sweep spring(Case::spring, {{1, 0, 0}, {1, 0}, {0, 400}}, 1.2);
    spring.run({}, {400}, [](double a, const auto& result) {
        CHECK(result.statistics().steps > 500);
        CHECK(std::abs(result.value()[0].x.x - std::cos(400 * a)) < 1e-6);
        CHECK(result.warnings().empty());
    });
    CHECK(spring.was_on_lanes());

    Sweep chaos(Case::lorenz, {{1, 1, 1}, {28, 0}, {0, 60}}, 30);
    chaos.run({}, {60}, [](double /*a*/, const auto& result) {
        CHECK(warns(result, WarningCode::sensitive));
    });
}

TEST_CASE("The default's lanes take a span that time can hardly resolve") {
    const ode::Span<double> span{1e9, 1e9 + 1e-6};
    Sweep sweep(Case::chain, {{1, 1, 1}, {1, 0}, span}, 2);
    sweep.run({}, {span.end}, [&](double a, const auto& result) {
        CHECK(std::abs(result.value()[0].x.x - std::exp(-a * (span.end - span.start))) < 1e-12);
    });
}

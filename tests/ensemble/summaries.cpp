#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/ensemble.hpp>

#include <range/v3/view/iota.hpp>

#include <cmath>
#include <cstddef>
#include <numbers>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Rk4;
using ode::Step;
using support::Decay;

namespace {

/// From (1, 0), b is t exp(-rate t), with its peak at 1 / rate.
struct Chain {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, a), (T, b));
    };
    template <class T>
    using Parameters = Decay::Parameters<T>;

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {-p.rate * x.a, x.a - (p.rate * x.b)};
    }
};

/// y(1) is Ishigami's function, far from 0.
struct Ishigami : Decay {
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, u), (T, v), (T, w));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& /*x*/, const Parameters<T>& p) {
        return {1e6 + (ode::sin(p.u) * (1 + (0.1 * ode::pow(p.w, 4)))) +
                (7 * ode::pow(ode::sin(p.v), 2))};
    }
};

constexpr ode::Problem<Chain> chain{{1, 0}, {1}, {0, 40}};
constexpr double pi = std::numbers::pi;

} // namespace

TEST_CASE("A summary has the exact peaks, final sizes and bands, on any number of threads") {
    const auto design = ode::sobol_sample(chain, {{"rate", 0.05, 0.15}}, 8192, 1);
    const auto days = ranges::views::iota(0, 41);
    const auto summary = ode::summarise(design, "b", days, Rk4{}, Step{0.25}, ode::Threads{1});
    REQUIRE(summary.solved() == 8192);
    const auto close = [](double found, double exact, double share) {
        return std::abs((found / exact) - 1) < share;
    };
    CHECK(close(summary.peak().mean(), std::log(3.0) / 0.1 / std::exp(1.0), 1e-4));
    CHECK(close(summary.peak_time().quantile(0.25), 1 / 0.125, 1e-2));
    CHECK(close(summary.final_size("a").median(), std::exp(-4.0), 1e-3));
    CHECK(close(summary.mean()[20], (std::exp(-1.0) - std::exp(-3.0)) / 0.1, 1e-6));
    CHECK(close(summary.quantile(0.95)[20], 20 * std::exp(-20 * 0.055), 1e-3));

    CHECK(summary.unresolved_peaks() == 0);
    CHECK(ode::summarise(design, "b", std::array{0.0, 20.0, 40.0}, Rk4{}, Step{0.25})
              .unresolved_peaks() == 8192);

    const auto again =
        ode::summarise(design, &Chain::State<double>::b, days, Rk4{}, Step{0.25}, ode::Threads{3});
    CHECK((again.mean() == summary.mean() && again.quantile(0.05) == summary.quantile(0.05)));
    CHECK(again.peak().median() == summary.peak().median());
}

TEST_CASE("A peak is not invented between uneven times, or after a run has ended") {
    const std::array one{chain};
    const auto uneven = ode::summarise(one, "b", {0.0, 0.5, 0.6, 30.0}, Rk4{}, Step{0.01});
    CHECK(std::abs(uneven.peak().max() - (0.6 * std::exp(-0.6))) < 1e-8);
    const auto ended =
        ode::summarise(one, "b", {0.0, 5.0}, Rk4{}, Step{0.01},
                       ode::event([](const auto& x) { return x.a - 0.5; }).end_run());
    CHECK(std::abs(ended.peak_time().max() - std::log(2.0)) < 1e-8);
}

TEST_CASE("A summary that lacks members says so") {
    const auto design = ode::grid(chain, {{"rate", {0.1, 1e4, 0.2, support::nan}}});
    const auto summary =
        ode::summarise(design, "a", std::array{10.0}, Rk4{}, Step{0.25}, ode::Threads{2});
    CHECK((summary.solved() == 2 && summary.failed() == 2));
    support::check_throws([&] { return summary.mean(); }, ErrorCode::stiff,
                          {"2 of 4", "member 1", "partial()"});
    CHECK(std::abs(summary.partial().mean()[0] - ((std::exp(-1.0) + std::exp(-2.0)) / 2)) < 1e-7);

    const auto cancelled = ode::summarise(design, "a", std::array{10.0}, Rk4{}, Step{0.25},
                                          ode::cancel_when([] { return true; }));
    support::check_fails(cancelled, ErrorCode::cancelled, {"after 0"});
}

TEST_CASE("Sobol indices of Ishigami's function") {
    const ode::Problem<Ishigami> problem{.span = {0, 1}};
    const auto indices = [&](const std::vector<ode::Between>& ranges) {
        return ode::sobol_indices(problem, ranges, 16384, 5, "y", ode::Euler{}, Step{1.0},
                                  ode::final_state, ode::Threads{2});
    };
    const double first = std::pow(1 + (0.1 * std::pow(pi, 4) / 5), 2) / 2;
    const double second = 49.0 / 8;
    const double both = 0.01 * std::pow(pi, 8) * 8 / 225;
    const double variance = first + second + both;
    const std::array alone{first, second, 0.0};
    const std::array total{first + both, second, both};
    const auto found = indices({{"u", -pi, pi}, {"v", -pi, pi}, {"w", -pi, pi}});
    for (std::size_t k = 0; k < 3; ++k) {
        CHECK(std::abs(found[k].first_order - (alone[k] / variance)) < 0.005);
        CHECK(std::abs(found[k].total - (total[k] / variance)) < 0.005);
        CHECK((found[k].first_order_error > 0.001 && found[k].first_order_error < 0.02));
    }
    support::check_throws([&] { return indices({{"w", 0, 1}}); }, ErrorCode::unsupported,
                          {"no variance"});
    support::check_throws([&] { return indices({{"w", 1e90, 1e90}}); }, ErrorCode::non_finite,
                          {"w = 1e+90"});
}

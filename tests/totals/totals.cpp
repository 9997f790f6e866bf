#include "support/checks.hpp"

#include <odelith/ensemble.hpp>
#include <odelith/fit.hpp>
#include <odelith/stochastic.hpp>
#include <odelith/totals.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <type_traits>
#include <vector>

namespace ode = odelith;

namespace {

/// X = 100 exp(-(a + b) t), and the two exits share the rest as a to b.
struct TwoExits {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, X), (T, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, a), (T, b));
    };

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        flow("recovery", x.X, x.R, p.a * x.X);
        flow("death", x.X, ode::outside, p.b * x.X);
    }
};

constexpr ode::Problem<TwoExits> exits{
    .initial = {100, 0}, .parameters = {0.3, 0.1}, .span = {0, 5}};

double gone(double rate, double t) { return 100 * (1 - std::exp(-rate * t)); }

/// Each ward empties at its own multiple of the rate. Arrivals into the first start at t = 2.
struct Wards {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, X), (std::vector<T>, waiting));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    std::vector<double> factors;

    bool operator==(const Wards&) const = default;

    static constexpr std::array<double, 1> stops() { return {2}; }

    template <class T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) const {
        for (std::size_t i = 0; i < x.X.size(); ++i) {
            flow("discharge", x.X[i], ode::outside, factors[i] * p.rate * x.X[i]);
        }
        flow.stages("wait", x.waiting, ode::outside, 10);
        if (t > 2) {
            flow("visit", ode::outside, ode::outside, 3);
        }
    }
};

ode::Problem<Wards> wards() {
    return {.initial = {{100, 100}, {1, 0, 0, 0}},
            .parameters = {0.2},
            .span = {0, 8},
            .model = {{1, 2}}};
}

struct Disagreeing : TwoExits {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {-x.X, x.X};
    }
};

constexpr auto counted = ode::with_totals<"death", "recovery">(exits);
static_assert(std::is_empty_v<decltype(counted.model)>);

} // namespace

TEST_CASE("A total is the integral of its flow, also on a tape and on lanes") {
    const auto check = [](const auto& x, double within) {
        CHECK(std::abs(x.totals[0] - (gone(0.4, 5) / 4)) < within);
        CHECK(std::abs(x.totals[1] - (gone(0.4, 5) * 3 / 4)) < within);
        CHECK(std::abs(x.compartments.X - (100 - gone(0.4, 5))) < within);
    };
    check(ode::solve(counted, ode::Taylor<12>{}, ode::Tolerance{1e-13, 1e-13}).back().x, 1e-10);
    const auto runs =
        ode::sweep(std::vector(20, counted), ode::Rk4{}, ode::Step{0.01}, ode::final_state);
    check(runs[19].value(), 1e-9);
}

TEST_CASE("Totals add up flows of one name, count only the last stage, and keep the stops") {
    const auto problem = ode::with_totals<"discharge", "wait", "visit">(wards());
    const auto totals = ode::solve(problem, ode::Rk4{}, ode::Step{0.007}).back().x.totals;
    CHECK(std::abs(totals[0] - gone(0.2, 8) - gone(0.4, 8)) < 1e-8);
    CHECK(std::abs(totals[1] - 0.397480275594) < 1e-11); // the incomplete gamma function
    CHECK(std::abs(totals[2] - 18) < 1e-11);
    auto other = problem.model;
    CHECK(other == problem.model);
    other.model.factors[0] = 3;
    CHECK(other != problem.model);
}

TEST_CASE("With memory, a total still adds up in plain time") {
    // X = 100 E(-0.4 sqrt(t)), where E(-z) = exp(z^2) erfc(z).
    const auto problem = ode::with_totals<"death">(ode::caputo(exits, 0.5));
    const double z = 0.4 * std::sqrt(5.0);
    const double area =
        100 / 0.16 * ((std::exp(z * z) * std::erfc(z)) - 1 + (2 * z * std::numbers::inv_sqrtpi));
    const auto run = ode::solve(problem, ode::FractionalAbm<>{}, ode::Step{0.005});
    CHECK(std::abs(run.back().x.totals[0] - (0.1 * area)) < 1e-2);
}

TEST_CASE("By chance, a total counts the events of its flow") {
    const auto run = ode::solve(ode::stochastic(counted, 1));
    REQUIRE(run.size() > 50);
    CHECK(std::ranges::all_of(run, [](const auto& sample) {
        const auto& [x, totals] = sample.x;
        return totals[1] == x.R && totals[0] == 100 - x.X - x.R;
    }));
}

TEST_CASE("An unknown flow is refused, and so are flows that are not the model") {
    support::check_throws([] { return ode::with_totals<"visits">(wards()); },
                          ode::ErrorCode::unknown_name,
                          {"did you mean visit?", "discharge, wait, visit"});
    support::check_throws(
        [] {
            return ode::with_totals<"death">(
                ode::Problem<Disagreeing>{{100, 0}, {0.3, 0.1}, {0, 5}});
        },
        ode::ErrorCode::invalid_input, {"both flows and an rhs"});
}

TEST_CASE("A fit observes the incidence of a flow by its name") {
    ode::Observations data;
    for (int day = 1; day <= 8; ++day) {
        data.times.push_back(day);
        data.values.push_back(gone(0.35, day) - gone(0.35, day - 1) + gone(0.7, day) -
                              gone(0.7, day - 1));
    }
    const auto fitted = [&](const char* name) {
        return ode::fit(wards(), data, ode::incidence(name), {{"rate", 0.05, 1}},
                        {.likelihood = ode::Likelihood::least_squares, .starts = 1});
    };
    const auto found = fitted("discharge");
    CHECK(found.exact_gradients);
    CHECK(std::abs(found["rate"].value - 0.35) < 1e-8);
    // The problem that the fit was given is gone by now.
    const ode::Bands bands = ode::bands(found, {});
    CHECK(std::abs(bands.centre.back() - data.values.back()) < 1e-6);
    support::check_throws([&] { return fitted("discharged"); }, ode::ErrorCode::unknown_name,
                          {"no flow", "discharge, wait, visit"});
}

#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/fit.hpp>
#include <odelith/mittag_leffler.hpp>

#include <cmath>
#include <numbers>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::FitStatus;
using ode::Likelihood;
using ode::Observations;
using support::Decay;

namespace {

/// y' = slope^2 - rate y
struct Line : Decay {
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, slope), (T, rate), (T, unused));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {(p.slope * p.slope) - (p.rate * x.y)};
    }
};

struct ExactDecay {
    static constexpr int order = 1;

    template <class F, class X>
    X step(F& f, double /*t*/, const X& x, double h) const {
        return std::exp(-h * f.parameters().rate) * x;
    }
};

constexpr ode::Problem<Line> line{{1}, {0, 0, 0}, {0, 1}};

template <class Observed = const char*>
auto fit(const Observations& data, const std::vector<ode::Between>& free,
         const ode::FitOptions& options = {}, Observed observed = "y") {
    return ode::fit(line, data, observed, free, options, ode::Tsitouras5{},
                    ode::Tolerance{1e-11, 1e-14});
}

bool close(double found, double expected, double share = 1e-7) {
    return std::abs((found / expected) - 1) < share;
}

Observations scattered() { return {{3, 1, 2, 5, 4}, {6.9, 3.1, 4.9, support::nan, 9.1}}; }

} // namespace

TEST_CASE("Least squares has the estimates and errors of linear regression") {
    // On t = 1 to 4, regression gives 1 + 2 t, and every residual is 0.1.
    const auto found = fit(scattered(), {{"initial.y", -5, 5}, {"slope", 0, 9}});
    REQUIRE(found.ok());
    const double variance = 0.04 / 2;
    CHECK((close(found["initial.y"].value, 1) &&
           close(found.problem.parameters.slope, std::sqrt(2.0))));
    CHECK(close(found["initial.y"].standard_error.value_or(0), std::sqrt(variance * 1.5)));
    CHECK(close(found["slope"].standard_error.value_or(0),
                std::sqrt(variance / 5) / (2 * std::sqrt(2.0))));
    CHECK(close(found.sum_of_squares, 0.04));
    CHECK(close(found.aic, (4 * (std::log(2 * std::numbers::pi * 0.01) + 1)) + 6));
    CHECK((found.data.missing() == 1 && close(found.fitted[4], 11) && found.exact_gradients));
}

TEST_CASE("Poisson incidence counts from the row before, even a missing one") {
    const Observations cases{{1, 3, 4, 10}, {4, support::nan, 1, 11}};
    const auto steady = ode::incidence([](const auto& x) { return x.y; });
    const auto found =
        fit(cases, {{"reporting", 0.01, 50}}, {.likelihood = Likelihood::poisson}, steady);
    // 16 cases in 8 days
    CHECK((close(found["reporting"].value, 2) &&
           close(found["reporting"].standard_error.value_or(0), 0.5)));
    CHECK(close(found.negative_log_likelihood, 16 - (5 * std::log(2.0)) - (11 * std::log(12.0)) +
                                                   std::lgamma(5) + std::lgamma(12)));
}

TEST_CASE("The negative binomial finds SciPy's optimum") {
    const Observations counts{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
                              {52, 9, 40, 11, 21, 3, 14, 1, 6, 0, 3, 0}};
    const auto found =
        fit(counts, {{"initial.y", 1, 500, ode::Spacing::logarithmic}, {"rate", 0, 2}},
            {.likelihood = Likelihood::negative_binomial});
    REQUIRE(found.ok());
    CHECK((close(found["initial.y"].value, 49.2587924, 1e-6) &&
           close(found["rate"].value, 0.341271885, 1e-6)));
    CHECK((close(found["dispersion"].value, 2.06599644, 1e-6) &&
           close(found.negative_log_likelihood, 36.59728928)));
}

TEST_CASE("The status is honest") {
    const auto bound = fit(scattered(), {{"initial.y", 2, 5}, {"slope", 0, 9}});
    CHECK(bound.status == FitStatus::at_bound);
    CHECK((bound["initial.y"].value == 2 && !bound["initial.y"].standard_error));
    CHECK(close(bound["slope"].value, std::sqrt(50.0 / 30)));

    const auto idle = fit(scattered(), {{"slope", 0, 9}, {"unused", 0, 1}});
    CHECK((idle.status == FitStatus::not_identifiable && !idle["unused"].identifiable &&
           idle["slope"].standard_error));

    const auto ridge =
        fit(scattered(), {{"initial.y", 0.1, 5}, {"slope", 0.1, 9}, {"reporting", 0.1, 1}});
    CHECK((ridge.status == FitStatus::not_identifiable && !ridge["reporting"].standard_error));

    CHECK(fit(scattered(), {{"slope", -9, 9}}).status == FitStatus::not_identifiable);

    const auto hasty =
        fit(scattered(), {{"initial.y", -5, 5}, {"rate", -1, 9}}, {.starts = 1, .evaluations = 1});
    CHECK((hasty.status == FitStatus::not_converged && !hasty["rate"].standard_error));
}

TEST_CASE("A fractional order is recovered from exact values") {
    Observations exact;
    for (const double t : {0.5, 1.0, 2.0, 4.0, 8.0}) {
        exact.times.push_back(t);
        exact.values.push_back(ode::mittag_leffler(0.6, -0.8 * std::pow(t, 0.6)));
    }
    const auto found = ode::fit(ode::caputo(support::decay(1), 1.0), exact,
                                &Decay::State<double>::y, {{"order", 0.3, 1}, {"rate", 0.1, 3}},
                                {.starts = 1}, ode::FractionalAbm<>{}, ode::Step{2e-3});
    CHECK((found.ok() && close(found["order"].value, 0.6, 1e-4) &&
           close(found["rate"].value, 0.8, 1e-4)));
}

TEST_CASE("Bad input to a fit names its cause") {
    const auto refused = [](const Observations& data, const std::vector<ode::Between>& free,
                            ErrorCode code, std::string_view words,
                            Likelihood likelihood = Likelihood::least_squares) {
        support::check_throws([&] { return fit(data, free, {.likelihood = likelihood}); }, code,
                              {words});
    };
    refused(scattered(), {{"slop", 0, 1}}, ErrorCode::unknown_name, "mean slope?");
    refused(scattered(), {{"slope", 1, 1}}, ErrorCode::invalid_input, "at least one free");
    refused(scattered(), {{"slope", 0, 1}}, ErrorCode::invalid_input, "t = 1 is 3.1",
            Likelihood::poisson);
    refused(scattered(), {{"dispersion", 1, 2}}, ErrorCode::invalid_input, "negative binomial");
    refused(scattered(), {{"rate", -2e3, -1e3}}, ErrorCode::step_too_small, "no values");
    refused({{1}, {2}}, {{"slope", 0, 1}}, ErrorCode::invalid_input, "more than 1 observations");
    refused({{-1, 1}, {2, 2}}, {{"slope", 0, 1}}, ErrorCode::invalid_time, "before the span");
    support::check_throws(
        [] {
            return fit({{1, 1, 2}, {1, 1, 1}}, {{"slope", 0, 1}}, {},
                       ode::incidence([](const auto& x) { return x.y; }));
        },
        ErrorCode::invalid_time, {"covers no time"});
}

TEST_CASE("Incidence is integrated along a stepper of one's own") {
    Observations data;
    for (int day = 1; day <= 4; ++day) {
        data.times.push_back(day);
        data.values.push_back(std::exp(-0.5 * (day - 1)) - std::exp(-0.5 * day));
    }
    const auto losses =
        ode::incidence([](double /*t*/, const auto& x, const auto& p) { return p.rate * x.y; });
    const auto found = ode::fit(support::decay(4), data, losses, {{"rate", 0.1, 2}}, ExactDecay{},
                                ode::Step{0.25});
    CHECK(std::abs(found["rate"].value - 0.5) < 1e-7);
}

TEST_CASE("A fit has the default solve's accuracy, and the warnings of its own solve") {
    // y = exp(rate (1 - cos t)) falls to exp(-60), and is exp(-1.1949) again at t = 6.
    const ode::Problem<support::Dip> dip{{1}, {-29}, {0, 6}};
    Observations data;
    for (const double t : {5.8, 5.9, 6.0, 6.1}) {
        data.times.push_back(t);
        data.values.push_back(std::exp(-30 * (1 - std::cos(t))) + (t == 6 ? 1e-8 : 0));
    }
    const auto found = ode::fit(dip, data, "y", {{"rate", -35, -25}}, {.starts = 1});
    CHECK(std::abs(found["rate"].value + 30) < 1e-5);
    CHECK(found.warnings().empty());
    const auto doubtful =
        ode::fit(dip, data, "y", {{"rate", -35, -25}}, {.starts = 1}, ode::Tolerance{1e-10, 1e-25});
    REQUIRE_FALSE(doubtful.warnings().empty());
    CHECK(doubtful.warnings().back().message.starts_with("y is too small"));
}

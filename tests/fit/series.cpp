#include "support/regression.hpp"

#include <odelith/io.hpp>
#include <odelith/plot.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Likelihood;
using ode::Observations;
using ode::WarningCode;
using support::check_throws;
using support::close;
using support::line_and_decay;
using support::regression;
using support::steady_cases;

namespace {

constexpr double chi_square = 3.841458820694124; // its 95% quantile for one degree of freedom

auto steady() { return ode::incidence(support::value_of_y); }

auto fit_line() {
    return ode::fit(line_and_decay, regression(), "y", {{"initial.y", -5, 5}, {"slope", 0, 9}},
                    {.starts = 2});
}

auto fit_cases(const Observations& cases,
               const ode::Problem<support::LineAndDecay>& problem = line_and_decay) {
    return ode::fit(problem, cases, steady(), {{"reporting", 0.01, 50}},
                    {.likelihood = Likelihood::poisson, .starts = 1});
}

std::string message_of(const std::vector<ode::Warning>& warnings, WarningCode code) {
    const auto found = std::ranges::find(warnings, code, &ode::Warning::code);
    return found == warnings.end() ? "" : found->message;
}

/// Influenza in a school: infectious, then in bed, then convalescent.
struct School {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I), (T, B), (T, C));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, alpha), (T, gamma), (T, delta));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        const T infections = p.beta * x.S * x.I / 763;
        return {-infections, infections - (p.alpha * x.I), (p.alpha * x.I) - (p.gamma * x.B),
                (p.gamma * x.B) - (p.delta * x.C)};
    }
};

} // namespace

TEST_CASE("Each series has its own likelihood and reporting factor") {
    // 30 of 100 are positive at t = 2, so the rate is -ln(0.3) / 2.
    const Observations survey{.times = {2, 2}, .values = {10, 20}, .trials = {40, 60}};
    const auto found =
        ode::fit(line_and_decay,
                 {{steady_cases(), steady(), {.name = "cases", .likelihood = Likelihood::poisson}},
                  {steady_cases(),
                   steady(),
                   {.name = "deaths", .likelihood = Likelihood::poisson, .scale = 4}},
                  {survey, "z", {.likelihood = Likelihood::binomial}}},
                 {{"cases.reporting", 0.01, 50}, {"deaths.reporting", 0.01, 50}, {"rate", 0, 3}},
                 {.starts = 2});
    REQUIRE(found.ok());
    CHECK(
        (close(found["cases.reporting"].value, 2) && close(found["deaths.reporting"].value, 0.5)));
    CHECK(close(found["rate"].value, -std::log(0.3) / 2));
    CHECK(close(found["rate"].standard_error.value_or(0), std::sqrt(0.7 / 30) / 2));
    CHECK(close(found.series[2].fitted[1], 18));
    const double cases =
        16 - (5 * std::log(2.0)) - (11 * std::log(12.0)) + std::lgamma(5) + std::lgamma(12);
    const double choices = std::lgamma(41) - std::lgamma(11) - std::lgamma(31) + std::lgamma(61) -
                           std::lgamma(21) - std::lgamma(41);
    CHECK(close(found.negative_log_likelihood,
                (2 * cases) - choices - (30 * std::log(0.3)) - (70 * std::log(0.7))));
    CHECK(ode::data_and_fit(found).panels.size() == 3);
}

TEST_CASE("Least squares shares one variance, and the normal likelihood has its own") {
    const Observations low{{0, 0}, {0.9, 1.1}};
    const Observations high{{0, 0}, {3, 5}};
    const auto pooled =
        ode::fit(line_and_decay, {{low, "y"}, {high, "y", {.weight = 2}}}, {{"initial.y", -9, 9}});
    CHECK((close(pooled["initial.y"].value, 3) && close(pooled.sum_of_squares, 8.02 + 8)));

    const auto apart = ode::fit(line_and_decay, {{low, "y"}, {high, "z"}},
                                {{"initial.y", -9, 9}, {"initial.z", 0, 9}, {"slope", 0, 0}},
                                {.likelihood = Likelihood::least_squares, .starts = 1});
    CHECK(close(apart["initial.z"].standard_error.value_or(0), std::sqrt(2.02 / 2 / 2)));

    const auto mixed = ode::fit(
        line_and_decay,
        {{regression(), "y"},
         {steady_cases(), "z", {.name = "counts", .likelihood = Likelihood::poisson}}},
        {{"initial.y", -5, 5}, {"slope", 0, 9}, {"counts.reporting", 0.1, 20}}, {.starts = 1});
    REQUIRE(mixed.ok());
    CHECK((close(mixed["noise"].value, 0.1) && close(mixed["slope"].value, 2) &&
           close(mixed["counts.reporting"].value, 16.0 / 3)));
    CHECK(close(mixed["slope"].standard_error.value_or(0), 0.1 / std::sqrt(5.0)));
}

TEST_CASE("A likelihood of one's own has its estimates and their observed information") {
    // In logarithms it is the regression above, with a falling line.
    Observations data = regression();
    for (double& value : data.values) {
        value = std::exp(-value);
    }
    const ode::OwnLikelihood log_normal{
        .log_density =
            [](double y, double mean, const std::vector<double>& own) {
                return -std::log(own[0]) - (std::pow(std::log(y / mean) / own[0], 2) / 2);
            },
        .parameters = {"spread"}};
    const std::vector<ode::Series<support::LineAndDecay>> series{{data, "z", {.own = log_normal}}};
    const auto found =
        ode::fit(line_and_decay, series,
                 {{"initial.z", 0.01, 5}, {"rate", 0, 4}, {"spread", 0.01, 2}}, {.starts = 2});
    REQUIRE(found.ok());
    CHECK((close(found["rate"].value, 2, 1e-6) &&
           close(found["initial.z"].value, std::exp(-1.0), 1e-6) &&
           close(found["spread"].value, 0.1, 1e-6)));
    CHECK(close(found["rate"].standard_error.value_or(0), 0.1 / std::sqrt(5.0), 1e-4));
    CHECK(std::isnan(ode::bands(found).prediction_low[0]));
    check_throws([&] { return ode::fit(line_and_decay, series, {{"rate", 0, 4}}); },
                 ErrorCode::invalid_input, {"spread", "range"});
}

TEST_CASE("A likelihood with a kink gets no standard errors from its curvature") {
    const ode::OwnLikelihood laplace{
        .log_density = [](double y, double mean, const std::vector<double>& /*own*/) {
            return -std::abs(y - mean);
        }};
    const auto found =
        ode::fit(line_and_decay, {{{{0, 0, 0, 0, 0}, {1, 2, 4, 7, 9}}, "y", {.own = laplace}}},
                 {{"initial.y", 0, 20}});
    CHECK((close(found["initial.y"].value, 4, 1e-4) && !found["initial.y"].standard_error));
}

TEST_CASE("A survey does not share the reporting factor of cases") {
    const Observations survey{.times = {2}, .values = {30}, .trials = {100}};
    const auto found =
        ode::fit(line_and_decay,
                 {{steady_cases(), steady()}, {survey, "z", {.likelihood = Likelihood::binomial}}},
                 {{"reporting", 0.01, 50}, {"rate", 0, 3}},
                 {.likelihood = Likelihood::poisson, .starts = 2});
    CHECK(close(found["rate"].value, -std::log(0.3) / 2));
}

TEST_CASE("Starting values follow the free ones") {
    const auto sums_to_one = ode::starting_values([](auto& x) { x.y = 1 - x.z; });
    const auto found =
        ode::fit(line_and_decay, {{0, 1}, {0.2, 0.4}}, "y", {{"initial.z", 0, 1}}, sums_to_one);
    CHECK((found.exact_gradients && close(found.problem.initial.z, 0.7) &&
           close(found.problem.initial.y, 0.3)));
    CHECK(close(found["initial.z"].standard_error.value_or(0), 0.1));

    const auto by_rate =
        ode::sensitivities(line_and_decay, {"rate"}, {1},
                           ode::starting_values([](auto& x, const auto& p) { x.y = 3 * p.rate; }));
    CHECK(close(by_rate.by("rate")[0].x.y, 3));
}

TEST_CASE("Covariances are those of regression, with warnings where they mislead") {
    const auto found = fit_line();
    CHECK(close(found.covariance("slope", "initial.y"), -0.02 * 2.5 / 5));
    CHECK(close(found.correlation("initial.y", "slope"), -2.5 / std::sqrt(7.5)));
    CHECK(found.warnings().empty());

    const auto late = ode::fit(line_and_decay, {{101, 102, 103, 104}, regression().values}, "y",
                               {{"initial.y", -500, 500}, {"slope", 0, 9}}, {.starts = 1});
    CHECK(message_of(late.warnings(), WarningCode::collinear).find("initial.y and slope") !=
          std::string::npos);

    const auto bound = ode::fit(line_and_decay, regression(), "y",
                                {{"initial.y", 1.1, 5}, {"slope", 0, 9}}, {.starts = 1});
    CHECK(message_of(bound.warnings(), WarningCode::conditional_errors).find("initial.y") !=
          std::string::npos);
    CHECK(std::isnan(bound.covariance("slope", "initial.y")));
    const ode::Profile open = ode::profile(bound, "initial.y");
    CHECK((!open.low && !open.ok() && open.remarks[0].find("no lower end") != std::string::npos));
    // The sum of squares is 0.04 + (a - 1)^2 / 1.5.
    CHECK(close(open.high.value_or(0),
                1 + std::sqrt(1.5 * (((0.04 + (0.01 / 1.5)) * std::exp(chi_square / 4)) - 0.04))));
}

TEST_CASE("Profiles end where the deviance is chi-square's quantile") {
    const auto found = fit_line();
    const double rise = 0.04 * std::expm1(chi_square / 4);
    const ode::Profile slope = ode::profile(found, "slope");
    CHECK((slope.ok() && close(slope.low.value_or(0), 2 - std::sqrt(rise / 5)) &&
           close(slope.high.value_or(0), 2 + std::sqrt(rise / 5))));
    const ode::Profile middle = ode::profile(found, "exp y(2.5)", [](const auto& problem) {
        return std::exp(problem.initial.y + (2.5 * problem.parameters.slope));
    });
    CHECK((close(middle.low.value_or(0), std::exp(6 - std::sqrt(rise / 4))) &&
           close(middle.high.value_or(0), std::exp(6 + std::sqrt(rise / 4)))));
    CHECK(ode::profile_curves({slope, middle}).panels[1].x_label == "exp y(2.5)");

    const ode::Profile rate = ode::profile(fit_cases(steady_cases()), "reporting");
    for (const double end : {rate.low.value_or(0), rate.high.value_or(0)}) {
        CHECK(close(2 * ((8 * end) - 16 - (16 * std::log(end / 2))), chi_square));
    }
    CHECK((rate.low < 2 && rate.high > 2));

    const auto ridge =
        ode::fit(line_and_decay, regression(), "y",
                 {{"initial.y", 0.1, 5}, {"slope", 0.1, 90}, {"reporting", 0.5, 1}}, {.starts = 1});
    const ode::Profile flat = ode::profile(ridge, "reporting");
    CHECK((!flat.low && !flat.high));
    check_throws([&] { return ode::bands(ridge); }, ErrorCode::not_converged, {"not identifiable"});
    check_throws([&] { return ode::profile(found, "slope", 95); }, ErrorCode::invalid_input,
                 {"level"});
    check_throws(
        [&] { return ode::profile(found, "one", [](const auto& /*problem*/) { return 1.0; }); },
        ErrorCode::invalid_input, {"depend"});
}

TEST_CASE("Bands and forecasts are those of regression") {
    const ode::Bands line = ode::bands(fit_line(), {.until = 6});
    const double student = std::sqrt(2 * 0.9025 / 0.0975); // for two degrees of freedom
    const double leverage = 0.25 + (3.5 * 3.5 / 5);
    REQUIRE(line.times == std::vector<double>{1, 2, 3, 4, 5, 6});
    CHECK((std::isnan(line.observed[5]) &&
           close(line.high[5], 13 + (student * std::sqrt(0.02 * leverage)))));
    CHECK(close(line.prediction_low[5], 13 - (student * std::sqrt(0.02 * (1 + leverage)))));

    const ode::Bands cases = ode::bands(fit_cases(steady_cases()), {.until = 11});
    CHECK((cases.periods.back() == ode::Period{10, 16} && close(cases.centre.back(), 12)));
    CHECK(close(cases.low.back(), 12 * std::exp(-std::sqrt(chi_square) / 4)));
    // SciPy's quantiles of Poisson counts about that log-normal mean
    CHECK((cases.prediction_low.back() == 5 && cases.prediction_high.back() == 23));
}

TEST_CASE("Cases count over their own periods, on the calendar") {
    // Ten a day, with March absent.
    const auto months =
        fit_cases(ode::parse_observations("month,cases\n2020-01,310\n2020-02,290\n2020-04,300\n"));
    CHECK((close(months["reporting"].value, 10) && months.warnings().empty()));
    const ode::Bands ahead = ode::bands(
        months,
        {.until = months.data.calendar.value_or(ode::Calendar("1970-01-01")).time("2020-07-01")});
    CHECK((ahead.times.size() == 5 && close(ahead.centre[3], 310) && close(ahead.centre[4], 300)));
    const ode::Panel panel = ode::data_and_fit(months).panels[0];
    CHECK((panel.curves[0].y == std::vector<double>{310, 290, 300} &&
           panel.calendar == months.data.calendar));
    CHECK(panel.curves[0].x[0] == 15.5);

    const std::string gap =
        "date,cases\n2020-01-05,14\n2020-01-12,14\n2020-01-19,14\n2020-03-01,14\n2020-03-08,14\n";
    CHECK(
        message_of(fit_cases(ode::parse_observations(gap)).warnings(), WarningCode::unclear_period)
            .find("(2020-01-19) to t = 63 (2020-03-01)") != std::string::npos);
    CHECK_FALSE(
        fit_cases(ode::parse_observations(gap, {.dated = ode::Dated::start})).warnings().empty());
    const auto weekly = fit_cases(ode::parse_observations(gap, {.period = ode::TimeUnit::week}));
    CHECK((close(weekly["reporting"].value, 2) && weekly.data.missing() == 5 &&
           weekly.warnings().empty()));

    // The first row in a window counts from the row before it.
    const std::string uneven = "t,cases\n5,10\n6,2\n8,4\n9,2\n";
    CHECK(close(fit_cases(ode::parse_observations(uneven, {.from = "6"}))["reporting"].value, 2));

    Observations in_weeks = ode::parse_observations("week,cases\n2020-W01,14\n2020-W02,14\n");
    in_weeks.times = {1, 2};
    CHECK(close(fit_cases(in_weeks)["reporting"].value, 14));

    const auto stacked = ode::parse_observations(
        "city,date,cases\nA,2020-01-05,1\nA,2020-01-12,2\nB,2020-01-05,3\nB,2020-01-12,4\n",
        {.time = "date", .value = "cases"});
    check_throws([&] { return fit_cases(stacked); }, ErrorCode::invalid_time, {"city", "where"});
}

TEST_CASE("Tables and forcing series must share one calendar") {
    const std::string rain = "date,rain\n2019-12-22,2\n2019-12-29,2\n2020-01-05,2\n2020-01-12,2\n";
    const std::string cases = "date,cases\n2020-01-05,14\n2020-01-12,28\n";
    const Observations own = ode::parse_observations(cases);
    check_throws(
        [&] {
            return ode::fit(line_and_decay, {{own, "y"}, {ode::parse_observations(rain), "z"}},
                            {{"slope", 0, 9}});
        },
        ErrorCode::invalid_time, {"since 2019-12-29", "since 2019-12-15", "calendar"});

    const auto forced = [&](const ode::TimeSeries& series, const Observations& data) {
        auto problem = line_and_decay;
        problem.model.forcing = &series;
        problem.initial.y = 0;
        return ode::fit(problem, data, "y", {{"slope", 0, 9}}, {.starts = 1});
    };
    check_throws([&] { return forced(ode::time_series(ode::parse_observations(rain)), own); },
                 ErrorCode::invalid_time, {"forces", "since 2019-12-15"});
    const ode::TimeSeries shared =
        ode::time_series(ode::parse_observations(rain, {.calendar = own.calendar}));
    const auto found = forced(shared, own);
    CHECK((close(found["slope"].value, 1) && found.warnings().empty()));
    CHECK_FALSE(message_of(ode::bands(found, {.until = 70}).warnings(), WarningCode::beyond_series)
                    .empty());

    std::ostringstream out;
    ode::write_csv(out, std::vector<ode::Sample<support::LineAndDecay::State<double>>>{{9, {1, 2}}},
                   ode::Calendar("2020-01-01", ode::TimeUnit::week));
    CHECK(out.str() == "t,y,z,date\n9,1,2,2020-03-04\n");
}

TEST_CASE("Saved estimates load exactly, and a damaged file does not") {
    const std::string path = "estimates.csv";
    const auto found = fit_line();
    ode::save_estimates(path, found);
    CHECK(ode::load_estimates(path, line_and_decay).parameters.slope == found["slope"].value);
    CHECK(ode::load_estimates(path, ode::caputo(line_and_decay, 0.5)).orders.y == 1);

    const std::string first_format =
        "kind,name,value,standard_error\nformat,odelith "
        "estimates,1,\nstart,,0,\ncalendar,origin,2942,\n"
        "calendar,unit,1,\nproblem,slope,1.5,0.25\nestimate,reporting,2,\nend,,,\n";
    const auto load = [&](const std::string& old_part, const std::string& new_part) {
        std::string text = first_format;
        std::ofstream(path) << text.replace(text.find(old_part), old_part.size(), new_part);
        return ode::load_estimates(path, line_and_decay);
    };
    CHECK(load("kind", "\xef\xbb\xbfkind").parameters.slope == 1.5);
    check_throws([&] { return load("estimates,1", "estimates,2"); }, ErrorCode::invalid_input,
                 {"format 2"});
    check_throws([&] { return load("end,,,", ""); }, ErrorCode::invalid_input, {"cut short"});
    check_throws([&] { return load("1.5", "1,5"); }, ErrorCode::invalid_input, {"line 6"});
    check_throws([&] { return load("slope", "beta"); }, ErrorCode::unknown_name,
                 {"another model", "beta"});
    check_throws([&] { return load("start,,0", "start,,5"); }, ErrorCode::invalid_time, {"t = 5"});
}

TEST_CASE("Bad series name their cause") {
    const auto refused = [](const Observations& data, const ode::SeriesOptions& options,
                            const char* free, std::string_view words) {
        check_throws(
            [&] {
                return ode::fit(line_and_decay, {{data, "z", options}},
                                {{"rate", 0, 1}, {free, 0.1, 1}});
            },
            ErrorCode::invalid_input, {words});
    };
    refused(steady_cases(), {.likelihood = Likelihood::binomial}, "slope", "trials");
    refused({.times = {1, 2, 3}, .values = {1, 5, 1}, .trials = {4, 4, 4}},
            {.likelihood = Likelihood::binomial}, "slope", "5 of 4 trials");
    refused(steady_cases(), {.likelihood = Likelihood::poisson, .weight = 2}, "slope", "weight");
    refused(steady_cases(), {.likelihood = Likelihood::poisson}, "noise", "no series uses noise");
    refused(steady_cases(), {.likelihood = Likelihood::own}, "slope", "log_density");
}

TEST_CASE("Two real series have SciPy's optimum") {
    const char* const folder = std::getenv("ODELITH_DATA");
    const auto path = std::filesystem::path(folder != nullptr ? folder : "") /
                      "influenza_england_1978_school.csv";
    if (!std::filesystem::exists(path)) {
        WARN("skipped: the case counts are not in ODELITH_DATA");
        return;
    }
    const auto column = [&](const char* name) {
        return ode::read_observations(path, {.time = "date", .value = name});
    };
    const auto found =
        ode::fit(ode::Problem<School>{{762, 1, 0, 0}, {2, 1, 0.5, 0.5}, {0, 14}},
                 {{column("in_bed"), "B"}, {column("convalescent"), "C"}},
                 {{"beta", 0.1, 10}, {"alpha", 0.1, 10}, {"gamma", 0.05, 5}, {"delta", 0.05, 5}},
                 {.starts = 2});
    CHECK((found.ok() && close(found.sum_of_squares, 24469.8771, 3e-9)));
    CHECK(support::relative_distance(found.problem.parameters,
                                     std::array{2.42705, 1.05213, 0.387886, 0.536262}) < 5e-6);
}

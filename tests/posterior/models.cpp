#include "support/files.hpp"
#include "support/regression.hpp"

#include <odelith/posterior.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <thread>
#include <vector>

namespace ode = odelith;
namespace prior = ode::prior;
using ode::ErrorCode;
using ode::Likelihood;
using support::check_throws;
using support::line_and_decay;

namespace {

/// Sixteen cases in eight days turn the prior Gamma(2, 1) into Gamma(18, 9).
auto sample_rate(ode::SampleOptions options, int threads = 1) {
    options.likelihood = Likelihood::poisson;
    return ode::sample(line_and_decay, support::steady_cases(), ode::incidence(support::value_of_y),
                       {{"initial.y", prior::gamma(2, 1)}}, options, ode::Threads{threads});
}

/// Within four Monte Carlo standard errors.
void check_moments(const ode::Marginal& found, double mean, double deviation) {
    INFO(found.name);
    CHECK(std::abs(found.mean - mean) < 4 * deviation / std::sqrt(found.bulk_size));
    CHECK(std::abs(found.deviation - deviation) < 4 * deviation / std::sqrt(found.tail_size));
}

/// Stands for a model that keeps scratch space.
struct Unshared {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {};

    std::atomic<bool>* was_shared = nullptr;
    mutable std::thread::id user{};

    template <class T>
    State<T> rhs(const T& /*t*/, const State<T>& /*x*/, const Parameters<T>& /*p*/) const {
        if (user != std::thread::id() && user != std::this_thread::get_id()) {
            *was_shared = true;
        }
        user = std::this_thread::get_id();
        return {T(0)};
    }
};

} // namespace

TEST_CASE("Chains on several threads do not share a model") {
    std::atomic<bool> was_shared = false;
    const ode::Problem<Unshared> steady{.initial = {1}, .span = {0, 8}, .model = {&was_shared}};
    const auto found =
        ode::sample(steady, support::steady_cases(), ode::incidence(support::value_of_y),
                    {{"initial.y", prior::gamma(2, 1)}},
                    {.likelihood = Likelihood::poisson, .chains = 2, .warmup = 150, .draws = 500},
                    ode::Threads{2});
    check_moments(found["initial.y"], 2, std::sqrt(2.0) / 3);
    CHECK_FALSE(was_shared);
}

TEST_CASE("A gamma prior on a Poisson rate has its exact posterior, bands and members") {
    auto found = sample_rate({.chains = 2, .warmup = 150, .draws = 1000}, 2);
    INFO(fmt::format("{}", found));
    REQUIRE(found.ok());
    check_moments(found["initial.y"], 2, std::sqrt(2.0) / 3);
    found.derive("inverse", [](const auto& problem) { return 1 / problem.initial.y; });
    check_moments(found["inverse"], 9.0 / 17, 9.0 / 17 / 4);

    // The quantiles are SciPy's; new counts are negative binomial.
    const ode::Bands bands = ode::bands(found);
    CHECK((std::abs((bands.low[3] / 6) - 1.185327) < 0.1 &&
           std::abs((bands.high[3] / 6) - 3.024294) < 0.2));
    CHECK((std::abs(bands.prediction_low[3] - 4) <= 1 &&
           std::abs(bands.prediction_high[3] - 22) <= 1));
    CHECK(found.members(10)[3].initial.y == found["initial.y"].draws[600]);
}

TEST_CASE("Regression with unknown noise has Student's posterior") {
    // With a flat prior on the logarithm of the noise, 12 rows leave 10 degrees of freedom.
    ode::Observations data;
    for (int copy = 0; copy < 3; ++copy) {
        const ode::Observations four = support::regression();
        data.times.insert(data.times.end(), four.times.begin(), four.times.end());
        data.values.insert(data.values.end(), four.values.begin(), four.values.end());
    }
    const auto found =
        ode::sample(line_and_decay, data, "y",
                    {{"initial.y", prior::uniform(-9, 9)},
                     {"slope", prior::normal(0, 1e3)},
                     {"noise", prior::log_uniform(1e-3, 10)}},
                    {.chains = 2, .warmup = 200, .draws = 400}, ode::Euler{}, ode::Step{1});
    check_moments(found["slope"], 2, std::sqrt(0.12 / 8 / 15));
    check_moments(found["initial.y"], 1, std::sqrt(0.12 / 8 / 2));
}

TEST_CASE("Draws depend on the seed and not on the threads, and a short run is not called good") {
    const auto one = sample_rate({.warmup = 20, .draws = 20});
    CHECK(one["initial.y"].draws == sample_rate({.warmup = 20, .draws = 20}, 2)["initial.y"].draws);
    CHECK(one["initial.y"].draws !=
          sample_rate({.warmup = 20, .draws = 20, .seed = 2})["initial.y"].draws);
    CHECK((!one.ok() && fmt::format("{}", one).starts_with("status: not reliable")));

    ode::write_csv("draws.csv", one);
    const std::string text = support::content("draws.csv");
    CHECK(text.starts_with(
        ".chain,.iteration,.draw,initial.y,lp__,divergent__,odelith_format__\n1,1,1,"));
    CHECK(text.find("\n4,20,80,") != std::string::npos);
}

TEST_CASE("Two peaks are found, and reported") {
    const auto found =
        ode::sample(line_and_decay, {{1, 2, 3}, {400, 400, 400}},
                    [](const auto& x) { return x.y * x.y; }, {{"initial.y", prior::normal(0, 20)}},
                    {.likelihood = Likelihood::poisson, .warmup = 30, .draws = 50});
    CHECK((!found.ok() && found["initial.y"].r_hat > 1.5));
    CHECK((found["initial.y"].quantile(0.1) < -15 && found["initial.y"].quantile(0.9) > 15));
}

TEST_CASE("A posterior warns of overdispersion, and of a bound that holds it back") {
    const auto found =
        ode::sample(line_and_decay, {{1, 2, 3, 4}, {10, 90, 20, 80}}, "y",
                    {{"initial.y", prior::uniform(0, 30)}},
                    {.likelihood = Likelihood::poisson, .chains = 1, .warmup = 50, .draws = 200});
    REQUIRE(found.warnings().size() == 2);
    CHECK((found.warnings()[0].code == ode::WarningCode::overdispersed &&
           found.warnings()[1].code == ode::WarningCode::at_prior_bound));

    // Gamma(2, 2) is skewed, and far from 1e-9 all the same.
    CHECK(ode::sample(line_and_decay, {{1, 2}, {1, 1}}, "y",
                      {{"initial.y", prior::log_uniform(1e-9, 99)}},
                      {.likelihood = Likelihood::poisson, .chains = 1, .warmup = 50, .draws = 200})
              .warnings()
              .empty());
}

TEST_CASE("Bad input to a posterior names its cause") {
    const auto refused = [](const std::vector<ode::NamedPrior>& priors,
                            const ode::SampleOptions& options, ErrorCode code,
                            std::string_view words) {
        check_throws(
            [&] {
                return ode::sample(line_and_decay, support::steady_cases(), "y", priors, options);
            },
            code, {words});
    };
    const ode::NamedPrior slope{"slope", prior::exponential(1)};
    refused({}, {}, ErrorCode::invalid_input, "at least one");
    refused({slope}, {}, ErrorCode::invalid_input, "prior for noise");
    refused({slope}, {.likelihood = Likelihood::negative_binomial}, ErrorCode::invalid_input,
            "overdispersion");
    refused({slope, {"noise", prior::normal(0, 1)}}, {}, ErrorCode::invalid_input, "above 0");
    refused({slope, slope}, {}, ErrorCode::invalid_input, "twice");
    refused({{"slop", slope.prior}}, {}, ErrorCode::unknown_name, "mean slope?");
    refused({slope}, {.chains = 0}, ErrorCode::invalid_input, "chains");
    refused({{"initial.y", prior::uniform(-2, -1)}}, {.likelihood = Likelihood::poisson},
            ErrorCode::invalid_input, "were counted");
}

// Its 200 posteriors would take many minutes without optimisation.
#if defined(__OPTIMIZE__)
TEST_CASE("Simulation-based calibration gives even ranks") {
    // Talts and others (2018): among the draws given its data, a draw from the prior has any rank
    // with the same chance.
    constexpr std::size_t runs = 200;
    constexpr std::size_t bins = 10;
    std::mt19937_64 engine(7); // NOLINT(*-random-generator-seed)
    std::array<std::array<double, bins>, 3> counts{};
    for (std::uint64_t run = 0; run < runs; ++run) {
        const std::array truth{std::lognormal_distribution(4.0, 0.5)(engine),
                               std::uniform_real_distribution(0.05, 0.5)(engine),
                               std::gamma_distribution(4.0, 0.025)(engine)};
        ode::Observations data;
        for (int day = 1; day <= 8; ++day) {
            const double mean =
                truth[0] * (std::exp(-truth[1] * (day - 1)) - std::exp(-truth[1] * day)) / truth[1];
            data.times.push_back(day);
            data.values.push_back(std::poisson_distribution(
                std::gamma_distribution(1 / truth[2], mean * truth[2])(engine))(engine));
        }
        const auto found =
            ode::sample(line_and_decay, data, ode::incidence([](const auto& x) { return x.z; }),
                        {{"initial.z", prior::log_normal(4, 0.5)},
                         {"rate", prior::uniform(0.05, 0.5)},
                         {"overdispersion", prior::gamma(4, 40)}},
                        {.likelihood = Likelihood::negative_binomial,
                         .chains = 1,
                         .warmup = 100,
                         .draws = 116,
                         .seed = run});
        for (std::size_t k = 0; k < truth.size(); ++k) {
            std::size_t rank = 0;
            for (std::size_t draw = 0; draw < found.size();
                 draw += 4) { // 29 that are nearly independent
                rank += found.marginals[k].draws[draw] < truth[k] ? 1U : 0U;
            }
            ++counts[k][rank / 3];
        }
    }
    for (const auto& histogram : counts) {
        double chi_square = 0;
        for (const double count : histogram) {
            chi_square += (count - 20) * (count - 20) / 20;
        }
        CHECK(chi_square < 27.877); // its 99.9% quantile for nine degrees of freedom
    }
}
#endif

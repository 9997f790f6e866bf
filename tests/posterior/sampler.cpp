#include "support/checks.hpp"

#include <odelith/posterior/diagnostics.hpp>
#include <odelith/posterior/nuts.hpp>
#include <odelith/posterior/transform.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <vector>

namespace prior = odelith::prior;
using namespace odelith::detail;
using odelith::ErrorCode;
using odelith::Prior;
using support::check_throws;
using support::infinity;

namespace {

using Values = std::vector<double>;
using Function = std::function<double(double)>;

std::vector<Chain> chains_of(const LogDensity& density, const Values& mode, const Values& guess,
                             ChainOptions options, std::size_t count = 2) {
    std::vector<Chain> chains;
    for (options.chain = 0; options.chain < count; ++options.chain) {
        chains.push_back(run_chain(density, mode, guess, options, {}));
    }
    return chains;
}

ChainValues quantity(const std::vector<Chain>& chains,
                     const std::function<double(const Values&)>& of) {
    ChainValues values;
    for (const Chain& chain : chains) {
        values.emplace_back();
        for (const Values& u : chain.draws) {
            values.back().push_back(of(u));
        }
    }
    return values;
}

/// Within four standard errors, of which there must be enough to mean something.
void check_mean(const ChainValues& values, double mean, double variance) {
    const double size = effective_draws(split_in_halves(values));
    CHECK(size > 100);
    CHECK(std::abs(mean_of_draws(pooled_and_sorted(values)) - mean) <
          4 * std::sqrt(variance / size));
}

double standard_normal(const Values& u, Values& gradient) {
    double sum = 0;
    for (std::size_t i = 0; i < u.size(); ++i) {
        gradient[i] = -u[i];
        sum -= u[i] * u[i] / 2;
    }
    return sum;
}

/// A normal with deviations of 1e-3, 1 and 1e3, and a correlation of 0.96 between the first two.
struct Skewed {
    static Values white(const Values& u) {
        return {1e3 * u[0], (u[1] - (960 * u[0])) / 0.28, (u[2] - 5) / 1e3};
    }
    static Values covariance() { return {1e-6, 0.96e-3, 0, 0.96e-3, 1, 0, 0, 0, 1e6}; }

    double operator()(const Values& u, Values& gradient) const {
        const double value = standard_normal(white(u), gradient);
        gradient = {(1e3 * gradient[0]) - (960 * gradient[1] / 0.28), gradient[1] / 0.28,
                    gradient[2] / 1e3};
        return value;
    }
};

double normal_below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// A prior and its distribution function before truncation, up to a shift and a factor.
struct Known {
    Prior prior;
    Function cumulative;

    [[nodiscard]] double share_below(double u) const {
        const double first = cumulative(prior.low());
        return (cumulative(constrain(prior, u).value) - first) / (cumulative(prior.high()) - first);
    }
};

std::vector<Known> known_priors() {
    const Function normal = [](double x) { return normal_below((x - 300) / 20); };
    const Function log_normal = [](double x) { return normal_below((std::log(x) + 9) / 2); };
    const Function gamma = [](double x) {
        return x == infinity ? 0 : -(1 + (3 * x)) * std::exp(-3 * x);
    };
    const Function beta = [](double x) { return (4 * x * x * x) - (3 * x * x * x * x); };
    const Function student = [](double x) {
        return std::sin(std::atan((x - 1) / 3 / std::numbers::sqrt2));
    };
    const Function cauchy = [](double x) { return std::atan((x + 2) / 5); };
    return {{prior::uniform(-3, 8), [](double x) { return x; }},
            {prior::log_uniform(1e-8, 10).below(1), [](double x) { return std::log(x); }},
            {prior::normal(300, 20), normal},
            {prior::normal(300, 20).above(0), normal},
            {prior::normal(300, 20).below(100), normal},
            {prior::normal(300, 20).between(290, 1e6), normal},
            {prior::normal(300, 20).between(-1e20, 1e20), normal},
            {prior::log_normal(-9, 2), log_normal},
            {prior::log_normal(-9, 2).below(1e-4), log_normal},
            {prior::exponential(1e6), [](double x) { return -std::exp(-1e6 * x); }},
            {prior::gamma(0.5, 2), [](double x) { return std::erf(std::sqrt(2 * x)); }},
            {prior::gamma(2, 3).above(4), gamma},
            {prior::beta(0.5, 0.5), [](double x) { return std::asin(std::sqrt(x)); }},
            {prior::beta(3, 2).above(0.5), beta},
            {prior::beta(3, 2).between(0.1, 0.7), beta},
            {prior::student_t(2, 1, 3), student},
            {prior::student_t(2, 1, 3).below(0), student},
            {prior::cauchy(-2, 5), cauchy},
            {prior::cauchy(-2, 5).above(-2), cauchy}};
}

ChainValues autoregressive(double r, std::size_t length) {
    RandomStream random(5, 0);
    ChainValues chains(4, Values(length));
    for (Values& chain : chains) {
        double x = random.normal();
        for (double& draw : chain) {
            draw = x = (r * x) + (std::sqrt(1 - (r * r)) * random.normal());
        }
    }
    return chains;
}

/// Whole numbers with many ties. Each chain is wider than the one before by `widening`.
ChainValues whole_numbers(int widening) {
    ChainValues chains;
    for (int k = 0; k < 3; ++k) {
        chains.emplace_back();
        for (int i = 0, state = k + 1, x = 0; i < 100; ++i) {
            state = ((state * 75) + 74) % 65537;
            x = (x / 2) + (state % 23);
            chains.back().push_back(((x - 21) * (1 + (widening * k))) + k);
        }
    }
    return chains;
}

} // namespace

TEST_CASE("A badly scaled and correlated normal is sampled from any first guess") {
    const Values guess = GENERATE(Skewed::covariance(), Values{}, Values{1, 2, 0, 2, 1, 0, 0, 0, 1},
                                  Values{1, -0.9, 0, -0.9, 1, 0, 0, 0, 1e4});
    const auto chains = chains_of(Skewed{}, {0, 0, 5}, guess, {.warmup = 500, .seed = 1});
    for (std::size_t i = 0; i < 3; ++i) {
        const auto product_with = [&](std::size_t j) {
            return quantity(
                chains, [&](const Values& u) { return Skewed::white(u)[i] * Skewed::white(u)[j]; });
        };
        const auto values = quantity(chains, [&](const Values& u) { return Skewed::white(u)[i]; });
        check_mean(values, 0, 1);
        check_mean(product_with(i), 1, 2);
        check_mean(product_with((i + 1) % 3), 0, 1);
        CHECK(mixing_of(values).r_hat < 1.01);
    }
    for (const Chain& chain : chains) {
        CHECK(std::ranges::max(chain.divergent) == 0);
        CHECK(std::ranges::max(chain.depth) <= 4); // as for a round target
        CHECK(energy_fraction(chain.energy) > 0.7);
    }
}

TEST_CASE("The metric is found from a start that is millions of deviations away") {
    const auto ridge = [](const Values& u, Values& gradient) {
        const double value =
            standard_normal({u[0], (1e7 * u[1]) - (100 * u[0]), u[2] / 1e5}, gradient);
        gradient = {gradient[0] - (100 * gradient[1]), 1e7 * gradient[1], gradient[2] / 1e5};
        return value;
    };
    const auto chains = chains_of(ridge, Values(3, 0), {}, {.draws = 500});
    check_mean(quantity(chains, [](const Values& u) { return u[0] * u[0]; }), 1, 2);
    CHECK(std::ranges::max(chains[0].depth) <= 4);
}

TEST_CASE("A warm-up of any length works, even with fewer draws than coordinates") {
    const std::size_t warmup = GENERATE(0U, 1U, 9U, 29U, 30U, 60U);
    CAPTURE(warmup);
    const auto chains =
        chains_of(standard_normal, Values(25, 0), {}, {.warmup = warmup, .draws = 300});
    check_mean(quantity(chains, [](const Values& u) { return u[24] * u[24]; }), 1, 2);
    CHECK(std::ranges::max(chains[0].depth) <= 5);
}

TEST_CASE("A chain depends on its seed and number, and reports its work") {
    std::size_t calls = 0;
    std::size_t iterations = 0;
    const auto run = [&](ChainOptions options) {
        const auto counted = [&](const Values& u, Values& gradient) {
            ++calls;
            return standard_normal(u, gradient);
        };
        options.warmup = 40;
        options.draws = 10;
        return run_chain(counted, {0}, {}, options, [&] { ++iterations; });
    };
    const Chain first = run({.seed = 1});
    CHECK(first.gradients == calls);
    CHECK(iterations == 50);
    CHECK(first.log_density[9] == -first.draws[9][0] * first.draws[9][0] / 2);
    CHECK(first.draws == run({.seed = 1}).draws);
    CHECK(first.draws != run({.seed = 1, .chain = 1}).draws);
    CHECK(first.draws != run({.seed = 0x100000001}).draws);
    CHECK(std::ranges::max(run({.depth = 1}).depth) == 1);
}

TEST_CASE("Every prior is sampled as its distribution function says") {
    for (const Known& known : known_priors()) {
        CAPTURE(known.prior.low(), known.prior.high());
        const auto density = [&](const Values& u, Values& gradient) {
            const Unconstrained at = constrain(known.prior, u[0]);
            gradient[0] = at.gradient;
            return at.log_density;
        };
        const auto [low, high] = usual_range(known.prior);
        CHECK(std::abs(known.share_below(low) - 0.005) < 1e-3);
        CHECK(std::abs(known.share_below(high) - 0.995) < 1e-3);
        const auto chains =
            chains_of(density, {(low + high) / 2}, {}, {.warmup = 200, .draws = 1500, .seed = 2});
        // The distribution function of a draw is uniform.
        const auto shares =
            quantity(chains, [&](const Values& u) { return known.share_below(u[0]); });
        check_mean(shares, 0.5, 1.0 / 12);
        check_mean(with_each_draw(shares, [](double p) { return std::abs(p - 0.5); }), 0.25,
                   1.0 / 48);
    }
}

TEST_CASE("The derivatives of a transform match its differences") {
    for (const Known& known : known_priors()) {
        const auto [low, high] = usual_range(known.prior);
        const double h = 1e-6 * (high - low);
        const auto offset = [&](double u) {
            const Unconstrained at = constrain(known.prior, u);
            return at.log_density - std::log(at.by_u) - known.prior.log_density(at.value);
        };
        for (const double u : {low, (low + high) / 2, high}) {
            CAPTURE(known.prior.low(), known.prior.high(), u);
            const Unconstrained at = constrain(known.prior, u);
            const Unconstrained after = constrain(known.prior, u + h);
            const Unconstrained before = constrain(known.prior, u - h);
            CHECK(std::abs(((after.value - before.value) / (2 * h) / at.by_u) - 1) < 1e-5);
            CHECK(std::abs(((after.log_density - before.log_density) / (2 * h)) - at.gradient) <
                  1e-5);
            CHECK(std::abs(offset(u)) < 1e-9);
        }
    }
}

TEST_CASE("A transform stays within its bounds, and a number, far out") {
    for (const Known& known : known_priors()) {
        for (const double u : {-1e6, -800.0, -700.0, -40.0, 40.0, 700.0, 800.0, 1e6}) {
            CAPTURE(known.prior.low(), known.prior.high(), u);
            const Unconstrained at = constrain(known.prior, u);
            CHECK((at.value >= known.prior.low() && at.value <= known.prior.high()));
            CHECK(at.log_density < infinity);
            CHECK(at.gradient * u < 0);
        }
    }
    CHECK(constrain(prior::beta(2, 3), 800).log_density == -2400);
    CHECK(constrain(prior::gamma(0.5, 1), -800).log_density == -400);
    CHECK(prior::exponential(2).log_density(0) == 0);
    CHECK(prior::exponential(2).log_density(-1) == -infinity);
    CHECK(prior::log_normal(0, 1).log_density(0) == -infinity);
}

TEST_CASE("Neal's funnel gives divergences") {
    const auto funnel = [](const Values& u, Values& gradient) {
        double value = -u[0] * u[0] / 18;
        gradient[0] = -u[0] / 9;
        for (std::size_t i = 1; i < u.size(); ++i) {
            gradient[i] = -u[i] * std::exp(-u[0]);
            value += ((gradient[i] * u[i]) - u[0]) / 2;
            gradient[0] -= ((gradient[i] * u[i]) + 1) / 2;
        }
        return value;
    };
    const auto chains = chains_of(funnel, Values(3, 0), {}, {.warmup = 300, .draws = 700}, 4);
    CHECK(std::ranges::any_of(chains,
                              [](const Chain& c) { return std::ranges::max(c.divergent) == 1; }));
}

TEST_CASE("A step to where the model fails is a divergence, and is never drawn") {
    const double failure = GENERATE(-infinity, infinity, support::nan);
    const auto half = [&](const Values& u, Values& gradient) {
        return u[0] < 0 ? failure : standard_normal(u, gradient);
    };
    const auto chains = chains_of(half, {0.5}, {1}, {.warmup = 200, .draws = 1500});
    const auto values = quantity(chains, [](const Values& u) { return u[0]; });
    CHECK(std::ranges::max(chains[0].divergent) == 1);
    CHECK(pooled_and_sorted(values).front() >= 0);
    check_mean(values, std::sqrt(2 / std::numbers::pi), 1 - (2 / std::numbers::pi));
}

TEST_CASE("Chains in separate modes have a large R-hat") {
    const auto two_modes = [](const Values& u, Values& gradient) {
        gradient[0] = (20 * std::tanh(20 * u[0])) - u[0];
        return -std::pow(std::abs(u[0]) - 20, 2) / 2 + std::log1p(std::exp(-40 * std::abs(u[0])));
    };
    const auto chains = chains_of(two_modes, {0}, {100}, {.warmup = 100, .draws = 100}, 8);
    CHECK(mixing_of(quantity(chains, [](const Values& u) { return u[0]; })).r_hat > 1.2);
}

TEST_CASE("The effective size of an autoregression follows its formula") {
    const double r = GENERATE(-0.3, 0.0, 0.5, 0.8);
    const ChainValues chains = autoregressive(r, 4000);
    // The relative variance is 2 (2 M + 1) / N for a sum to the lag M (Madras and Sokal 1988).
    const double error = std::sqrt(2 * ((2 * 25) + 1) / 16000.0);
    CHECK(std::abs((mixing_of(chains).bulk_size / (16000 * (1 - r) / (1 + r))) - 1) < 3 * error);
}

TEST_CASE("R-hat and the effective sizes agree with ArviZ 1.3") {
    const auto found = [](int widening) {
        const Mixing mixing = mixing_of(whole_numbers(widening));
        return std::array{mixing.r_hat, mixing.bulk_size, mixing.tail_size};
    };
    CHECK(support::relative_distance(found(0), std::array{1.0025437083254767, 87.27639788954835,
                                                          175.51974078631355}) < 1e-10);
    CHECK(support::relative_distance(found(3), std::array{1.3665272376671884, 123.5519314154105,
                                                          48.75644979708722}) < 1e-10);
}

TEST_CASE("Chains that say nothing do not look good") {
    ChainValues chains = autoregressive(0, 100);
    chains[2].assign(100, 0);
    CHECK(mixing_of(chains).r_hat == infinity);
    CHECK(mixing_of(chains).bulk_size == 0);
    chains[2][7] = infinity;
    for (const ChainValues& bad : {chains, ChainValues{}, ChainValues(2, Values(50, 0.1)),
                                   autoregressive(0, 11), ChainValues{chains[0], Values(50, 0)}}) {
        const auto [r_hat, bulk, tail] = mixing_of(bad);
        CHECK((std::isnan(r_hat) && std::isnan(bulk) && std::isnan(tail)));
    }
}

TEST_CASE("Quantiles and the energy fraction follow their definitions") {
    CHECK(quantile_of_sorted({1, 2, 4, 8}, 0.75) == 5);
    CHECK(quantile_of_sorted({1, 2, 4, 8}, 1) == 8);
    CHECK(quantile_of_sorted({3}, 0.3) == 3);
    CHECK(std::isnan(quantile_of_sorted({}, 0.5)));
    CHECK(std::abs(energy_fraction({1, 3, 2, 6}) - 1.5) < 1e-15);
    CHECK(std::isnan(energy_fraction({0.1, 0.1, 0.1})));
}

TEST_CASE("Bad priors and options are refused") {
    const auto refused = [](const std::function<void()>& call, const char* word) {
        check_throws(call, ErrorCode::invalid_input, {word});
    };
    refused([] { prior::uniform(1, 1); }, "lower first");
    refused([] { prior::uniform(0, infinity); }, "finite bounds");
    refused([] { prior::log_uniform(0, 1); }, "positive");
    refused([] { prior::normal(support::nan, 1); }, "mean");
    refused([] { prior::log_normal(0, 0); }, "deviation");
    refused([] { prior::exponential(-1); }, "rate of an exponential");
    refused([] { prior::gamma(0, 1); }, "shape");
    refused([] { prior::beta(1, infinity); }, "second shape");
    refused([] { prior::student_t(0, 0, 1); }, "degrees");
    refused([] { prior::cauchy(0, -1); }, "scale of a Cauchy");
    refused([] { return prior::beta(1, 1).above(1); }, "nothing left");
    refused([] { return prior::normal(0, 1).below(support::nan); }, "nothing left");
    refused([] { run_chain(standard_normal, {}, {}, {}, {}); }, "no value");
    refused([] { run_chain(standard_normal, {0}, {1, 1}, {}, {}); }, "2 entries");
    refused([] { run_chain(standard_normal, {0}, {}, {.acceptance = 1}, {}); }, "acceptance");
    refused([] { run_chain(standard_normal, {0}, {}, {.depth = 0}, {}); }, "depth");
    const auto nowhere = [](const Values&, Values&) { return -infinity; };
    check_throws([&] { return run_chain(nowhere, {0}, {}, {}, {}); }, ErrorCode::non_finite,
                 {"cannot start"});
}

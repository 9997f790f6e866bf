#include "support/laws.hpp"

#include <odelith/stochastic/counts.hpp>
#include <odelith/stochastic/random_streams.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace {

namespace detail = odelith::detail;
using L = detail::Lanes<double, 2>;

template <class Draw>
std::vector<double> drawn(Draw draw) {
    detail::Uniforms random{detail::PairStream<false>(7)};
    std::vector<double> values(10'000 * support::effort);
    for (double& value : values) {
        value = draw(random.next());
    }
    return values;
}

} // namespace

TEST_CASE("Philox gives the known answers of Random123 for the key 0") {
    const auto bits = detail::philox(detail::LaneWords<2>{}, detail::LaneWords<2>{});
    for (std::size_t lane = 0; lane < L::width; ++lane) {
        CHECK(bits[0].get(lane) == 0xe169c58d'6627e8d5);
        CHECK(bits[1].get(lane) == 0x9b00dbd8'bc57ac4c);
    }
    // From a plain program of the paper's rounds, which gives the known answer for the digits of
    // pi.
    detail::LaneWords<1> counter;
    detail::LaneWords<1> stream;
    counter.set(1, 0x85a308d3'243f6a88);
    stream.set(1, 0x03707344'13198a2e);
    CHECK(detail::philox(counter, stream)[0].get(1) == 0x13cf8aad'd77da75f);
    CHECK(detail::philox(counter, stream)[1].get(1) == 0x5f31a321'ed10d8ee);
}

TEST_CASE("a stream gives the same numbers alone and in a lane") {
    detail::PairStream<false> alone(0x0123'4567'89ab'cdef);
    detail::LanePairStream<L> together;
    together.stream.set(L::width - 1, 0x0123'4567'89ab'cdef);
    for (int k = 0; k < 100; ++k) {
        const auto [first, second] = together.next();
        CHECK(alone.next() == std::array{first.get(L::width - 1), second.get(L::width - 1)});
    }
}

TEST_CASE("the exponential numbers are minus the logarithm, over the whole range") {
    for (int k = 1; k < 3700; ++k) {
        for (const double u : {std::exp(-0.01 * k), 1 - std::exp(-0.01 * k)}) {
            const double expected = -std::log(u);
            REQUIRE(std::abs(detail::to_exponential(L(u)).get(0) - expected) <= 2e-15 * expected);
        }
    }
}

TEST_CASE("Poisson counts have their law on both sides of the change of sampler") {
    const double mean = GENERATE(0.01, 3.0, 63.9, 64.1, 900.0);
    std::vector<double> chances(1200);
    for (std::size_t i = 0; i < chances.size(); ++i) {
        const auto k = static_cast<double>(i);
        chances[i] = std::exp((k * std::log(mean)) - mean - std::lgamma(k + 1));
    }
    CAPTURE(mean);
    support::check_law(drawn([&](double u) { return detail::poisson(u, mean); }), chances);
}

TEST_CASE("binomial counts have their law, from a chance or from a hazard") {
    const auto given = GENERATE(std::pair(1.0, 0.3), std::pair(5.0, 0.999), std::pair(40.0, 0.75),
                                std::pair(1000.0, 0.06), std::pair(1000.0, 0.07),
                                std::pair(1000.0, 0.98), std::pair(1e9, 2e-9));
    const double n = given.first;
    const double p = given.second;
    std::vector<double> chances(static_cast<std::size_t>(std::min(n, 1000.0)) + 1);
    double log_ways = 0;
    for (std::size_t i = 0; i < chances.size(); ++i) {
        const auto k = static_cast<double>(i);
        chances[i] = std::exp(log_ways + (k * std::log(p)) + ((n - k) * std::log1p(-p)));
        log_ways += std::log((n - k) / (k + 1));
    }
    using Risk = detail::Risk<double>;
    CAPTURE(n, p);
    for (const Risk& risk : {Risk::of_chance(p), Risk::of_hazard(-std::log1p(-p))}) {
        support::check_law(drawn([&](double u) { return detail::binomial(u, n, risk); }), chances);
    }
}

TEST_CASE("a chance of 0 or 1 leaves nothing to draw") {
    for (const double u : {0x1p-53, 0.5, 1 - 0x1p-53}) {
        CHECK(detail::binomial(u, 17.0, detail::Risk<double>::of_chance(0)) == 0);
        CHECK(detail::binomial(u, 17.0, detail::Risk<double>::of_chance(1)) == 17);
        CHECK(detail::binomial(u, 17.0, detail::Risk<double>::of_hazard(1e9)) == 17);
        CHECK(detail::binomial(u, 0.0, detail::Risk<double>::of_chance(0.5)) == 0);
        CHECK(detail::poisson(u, 0.0) == 0);
    }
}

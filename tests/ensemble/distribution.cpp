#include "support/checks.hpp"

#include <odelith/ensemble/distribution.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

namespace ode = odelith;

namespace {

template <class Draw>
std::vector<double> drawn(std::size_t count, Draw draw) {
    std::mt19937_64 random(count);
    std::normal_distribution normal;
    std::vector<double> values(count);
    std::generate(values.begin(), values.end(), [&] { return draw(normal(random)); });
    return values;
}

ode::Distribution of(const std::vector<double>& values) {
    ode::Distribution all;
    for (const double value : values) {
        all.add(value);
    }
    return all;
}

/// `slack` is by how much of the values the quantile's rank may be off.
void check_quantiles(std::vector<double> values, double slack) {
    const ode::Distribution as_drawn = of(values);
    std::sort(values.begin(), values.end());
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 3);
    ode::Distribution merged = of({middle, values.end()});
    merged.add(of({values.begin(), middle}));
    CHECK(merged.mean() == as_drawn.mean());
    CHECK((as_drawn.min() == values.front() && as_drawn.max() == values.back()));
    const auto exact = [&](double share) {
        const double position = share * static_cast<double>(values.size() - 1);
        const auto i = static_cast<std::size_t>(position);
        return std::lerp(values[i], values[i + 1], position - std::floor(position));
    };
    for (const double share : {0.025, 0.3, 0.5, 0.975}) {
        const double found = as_drawn.quantile(share);
        CHECK(merged.quantile(share) == found);
        CHECK((exact(share - slack) <= found && found <= exact(share + slack)));
        const auto [low, high] = as_drawn.quantile_bounds(share);
        CHECK((low <= exact(share) && exact(share) <= high));
    }
}

} // namespace

TEST_CASE("Quantiles are exact for few different values") {
    check_quantiles(drawn(2048, [](double z) { return z; }), 0);
    check_quantiles(drawn(50'000, [](double z) { return std::round(30 * z); }), 0);
}

TEST_CASE("Quantiles are close over narrow, wide and signed ranges, in any order") {
    check_quantiles(drawn(100'000, [](double z) { return 1 + (1e-9 * z); }), 5e-4);
    check_quantiles(drawn(100'000, [](double z) { return std::exp(20 * z); }), 1e-3);
    check_quantiles(drawn(100'000, [](double z) { return z; }), 1e-3);
    check_quantiles(drawn(100'000, [](double z) { return std::max(z, 0.0); }), 1e-3);
}

TEST_CASE("The mean suffers no cancellation and no overflow") {
    CHECK(of({1e300, 1, -1e300, 2}).mean() == 0.75);
    CHECK(of({-1.7e308, -1.7e308}).mean() == -1.7e308);
    CHECK(of({5e-324, 15e-324}).mean() == 10e-324);
}

TEST_CASE("A distribution refuses what it cannot answer") {
    using ode::ErrorCode;
    support::check_throws([] { return of({}).mean(); }, ErrorCode::invalid_input, {"no values"});
    support::check_throws([] { return of({1}).quantile(95); }, ErrorCode::invalid_input, {"95"});
    support::check_throws([] { return of({support::nan}); }, ErrorCode::non_finite, {"nan"});
}

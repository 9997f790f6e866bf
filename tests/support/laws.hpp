#pragma once

#include "support/checks.hpp"

#include <cmath>
#include <cstddef>
#include <vector>

// Holds samples against an exact law, by the rules of the discrete stochastic models test suite.
namespace support {

/// An optimised build can afford enough runs to see a bias of a few parts in a thousand.
#if defined(__OPTIMIZE__)
inline constexpr std::size_t effort = 50;
#else
inline constexpr std::size_t effort = 1;
#endif

inline void check_moments(const std::vector<double>& values, double mean, double deviation) {
    const auto n = static_cast<double>(values.size());
    double first = 0;
    double second = 0;
    for (const double value : values) {
        first += (value - mean) / deviation / n;
        second += std::pow((value - mean) / deviation, 2) / n;
    }
    CAPTURE(mean, deviation, first, second);
    CHECK(std::abs(std::sqrt(n) * first) < 3);
    CHECK(std::abs(std::sqrt(n / 2) * (second - 1)) < 5);
}

/// `chances[k]` is that of the value `first + k`. Pearson's statistic must be within four
/// deviations of its mean; rare values are pooled.
inline void check_law(const std::vector<double>& values, const std::vector<double>& chances,
                      double first = 0) {
    std::vector<double> counts(chances.size());
    for (const double value : values) {
        counts.at(static_cast<std::size_t>(value - first)) += 1;
    }
    double statistic = 0;
    double cells = 0;
    double seen = 0;
    double expected = 0;
    for (std::size_t k = 0; k < chances.size(); ++k) {
        seen += counts[k];
        expected += chances[k] * static_cast<double>(values.size());
        if (expected >= 10 || (k + 1 == chances.size() && expected > 0)) {
            statistic += std::pow(seen - expected, 2) / std::max(expected, 1.0);
            cells += 1;
            seen = expected = 0;
        }
    }
    CHECK(statistic < cells + (4 * std::sqrt(2 * cells)));
}

/// What `read` gives for the value of each result of a sweep.
template <class Results, class Read>
std::vector<double> values_of(const Results& results, Read read) {
    std::vector<double> values;
    values.reserve(results.size());
    for (const auto& result : results) {
        if (!result.ok()) {
            FAIL(result.error().what());
        }
        values.push_back(read(result.value()));
    }
    return values;
}

} // namespace support

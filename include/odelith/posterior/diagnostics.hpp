#pragma once

#include <odelith/posterior/autocovariance.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numbers>
#include <vector>

// The diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
namespace odelith::detail {

struct Mixing {
    double r_hat, bulk_size, tail_size;
};

using ChainValues = std::vector<std::vector<double>>;

/// Linear between the order statistics, as type 7 of Hyndman and Fan (1996). NaN if there is none.
inline double quantile_of_sorted(const std::vector<double>& sorted, double share) {
    if (sorted.empty() || !(share >= 0 && share <= 1)) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    const double place = share * static_cast<double>(sorted.size() - 1);
    const auto i = static_cast<std::size_t>(place);
    const double part = place - std::floor(place);
    return part == 0 || sorted[i] == sorted[i + 1]
               ? sorted[i]
               : ((1 - part) * sorted[i]) + (part * sorted[i + 1]);
}

inline double variance_of_draws(const std::vector<double>& draws) {
    const double mean = mean_of_draws(draws);
    double sum = 0;
    for (const double x : draws) {
        sum += (x - mean) * (x - mean);
    }
    return sum / (static_cast<double>(draws.size()) - 1);
}

/// The estimated Bayesian fraction of missing information (Betancourt 2016) of one chain.
inline double energy_fraction(const std::vector<double>& energy) {
    if (energy.size() < 2 || std::ranges::min(energy) == std::ranges::max(energy)) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    double jumps = 0;
    for (std::size_t i = 1; i < energy.size(); ++i) {
        jumps += (energy[i] - energy[i - 1]) * (energy[i] - energy[i - 1]);
    }
    return jumps / static_cast<double>(energy.size() - 1) / variance_of_draws(energy);
}

/// The normal quantile: Halley's method from formula 26.2.22 of Abramowitz and Stegun.
inline double normal_score(double share) {
    const double tail = std::min(share, 1 - share);
    const double t = std::sqrt(-2 * std::log(tail));
    double z = t - ((2.30753 + (0.27061 * t)) / (1 + (t * (0.99229 + (0.04481 * t)))));
    for (int i = 0; i < 2; ++i) {
        const double excess = (std::erfc(z / std::numbers::sqrt2) / 2) - tail;
        const double newton = excess * std::sqrt(2 * std::numbers::pi) * std::exp(z * z / 2);
        z += newton / (1 - (z * newton / 2));
    }
    return share < 0.5 ? -z : z;
}

inline std::vector<double> pooled_and_sorted(const ChainValues& chains) {
    std::vector<double> all;
    for (const auto& chain : chains) {
        all.insert(all.end(), chain.begin(), chain.end());
    }
    std::ranges::sort(all);
    return all;
}

template <class Change>
ChainValues with_each_draw(ChainValues chains, Change change) {
    for (auto& chain : chains) {
        for (double& x : chain) {
            x = change(x);
        }
    }
    return chains;
}

/// Ties share their mean rank.
inline ChainValues rank_normalised(const ChainValues& chains) {
    const std::vector<double> all = pooled_and_sorted(chains);
    return with_each_draw(chains, [&](double x) {
        const auto [first, end] = std::equal_range(all.begin(), all.end(), x);
        const double rank =
            static_cast<double>((first - all.begin()) + (end - all.begin()) + 1) / 2;
        return normal_score((rank - 0.375) / (static_cast<double>(all.size()) + 0.25));
    });
}

/// The halves of a chain that drifts disagree. An odd draw in the middle is left out.
inline ChainValues split_in_halves(const ChainValues& chains) {
    ChainValues halves;
    for (const auto& chain : chains) {
        const auto half = static_cast<std::ptrdiff_t>(chain.size() / 2);
        halves.emplace_back(chain.begin(), chain.begin() + half);
        halves.emplace_back(chain.end() - half, chain.end());
    }
    return halves;
}

struct ChainVariances {
    double within = 0;
    double total = 0;

    explicit ChainVariances(const ChainValues& chains) {
        std::vector<double> means;
        for (const auto& chain : chains) {
            means.push_back(mean_of_draws(chain));
            within += variance_of_draws(chain) / static_cast<double>(chains.size());
        }
        total = (within * (1 - (1 / static_cast<double>(chains.front().size())))) +
                variance_of_draws(means);
    }

    [[nodiscard]] double r_hat() const { return std::sqrt(total / within); }
};

/// Sums the correlations in pairs of lags while those are positive, and lets no pair exceed the one
/// before: the initial monotone sequence of Geyer (1992).
inline double effective_draws(const ChainValues& chains) {
    const ChainVariances variances(chains);
    if (variances.total == 0) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    const std::vector<double> covariances = mean_autocovariance(chains);
    const auto correlation = [&](std::size_t lag) {
        return lag == 0 ? 1 : 1 - ((variances.within - covariances[lag]) / variances.total);
    };
    double time = -1;
    double pair = 2;
    std::size_t lag = 0;
    for (; lag + 4 < covariances.size() && correlation(lag) + correlation(lag + 1) > 0; lag += 2) {
        pair = std::min(pair, correlation(lag) + correlation(lag + 1));
        time += 2 * pair;
    }
    // Draws that alternate make the sum unsteady, so it ends on an even lag and has a floor.
    time += std::max(correlation(lag), 0.0);
    const auto draws = static_cast<double>(chains.size() * covariances.size());
    return draws / std::max(time, 1 / std::log10(draws));
}

/// All NaN unless the chains are finite, of one length of at least 12, and not all one value. If
/// one of them never moved, R-hat is infinite and the sizes are 0.
inline Mixing mixing_of(const ChainValues& chains) {
    constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
    const auto usable = [&](const std::vector<double>& chain) {
        return chain.size() >= 12 && chain.size() == chains.front().size() &&
               std::ranges::all_of(chain, [](double x) { return std::isfinite(x); });
    };
    if (chains.empty() || !std::ranges::all_of(chains, usable)) {
        return {unknown, unknown, unknown};
    }
    const std::vector<double> all = pooled_and_sorted(chains);
    if (all.front() == all.back()) {
        return {unknown, unknown, unknown};
    }
    if (std::ranges::any_of(
            chains, [](const auto& c) { return std::ranges::min(c) == std::ranges::max(c); })) {
        return {std::numeric_limits<double>::infinity(), 0, 0};
    }
    const ChainValues halves = split_in_halves(chains);
    const ChainValues scores = rank_normalised(halves);
    const double median = quantile_of_sorted(all, 0.5);
    const ChainValues folded =
        rank_normalised(with_each_draw(halves, [&](double x) { return std::abs(x - median); }));
    const auto size_at = [&](double share) {
        const double cut = quantile_of_sorted(all, share);
        return effective_draws(
            with_each_draw(halves, [&](double x) { return x <= cut ? 1.0 : 0.0; }));
    };
    const double lower = size_at(0.05);
    const double upper = size_at(0.95);
    return {std::fmax(ChainVariances(scores).r_hat(), ChainVariances(folded).r_hat()),
            effective_draws(scores), std::isnan(upper) ? upper : std::min(lower, upper)};
}

} // namespace odelith::detail

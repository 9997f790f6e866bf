#pragma once

#include <odelith/posterior/chains.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

// Data are far noisier than a solver, so the chains take the loosest tolerance that leaves the
// density as it is (Timonen and others, 2023).
namespace odelith::detail {

inline constexpr std::array<Precision, 5> sampling_precisions{
    {{1e-3, true}, {3e-4, true}, {1e-4, true}, {1e-5, true}, search_precision}};

/// The largest error of the log density at these points.
inline double density_error(const PosteriorDensity& density, const Precision& precision,
                            const std::vector<std::vector<double>>& points) {
    double largest = 0;
    for (const std::vector<double>& point : points) {
        const double precise = density.at(point, Derivatives::none, {}).value;
        const double loose = density.at(point, Derivatives::gradient, precision).value;
        largest = loose == precise ? largest : std::max(largest, std::abs(loose - precise));
    }
    return largest;
}

/// Whether the density and its gradient are right at a mode, and two deviations around it.
inline bool suits(const PosteriorDensity& density, const Precision& precision, const Mode& mode) {
    const std::size_t size = mode.point.size();
    const auto deviation = [&](std::size_t k) {
        return std::sqrt(mode.covariance[k * (size + 1)]);
    };
    std::vector<std::vector<double>> points{mode.point};
    for (std::size_t k = 0; k < std::min<std::size_t>(2 * size, 16); ++k) {
        std::vector<double>& point = points.emplace_back(mode.point);
        for (std::size_t l = 0; l < size && deviation(k / 2) > 0; ++l) {
            point[l] +=
                (k % 2 == 0 ? 2 : -2) * mode.covariance[((k / 2) * size) + l] / deviation(k / 2);
        }
    }
    if (!(density_error(density, precision, points) < 0.01)) {
        return false;
    }
    const Cost precise = density.at(points.back(), Derivatives::gradient, {});
    const Cost loose = density.at(points.back(), Derivatives::gradient, precision);
    double squared = 0; // in deviations
    for (std::size_t k = 0; k < size * size; ++k) {
        const auto gap = [&](std::size_t l) { return loose.gradient[l] - precise.gradient[l]; };
        squared += gap(k / size) * mode.covariance[k] * gap(k % size);
    }
    return squared < 0.01;
}

/// A few divergences mostly mean that the step is a little too long for the tails.
inline bool seldom_diverged(const ChainRuns& runs) {
    std::size_t draws = 0;
    std::size_t divergent = 0;
    for (const Chain& chain : runs.chains) {
        draws += chain.divergent.size();
        divergent += static_cast<std::size_t>(std::ranges::count(chain.divergent, 1));
    }
    return divergent > 0 && 400 * divergent <= draws;
}

/// If the draws show that the tolerance was too loose or the step too long, the chains run again.
inline ChainRuns run_chains(const PosteriorDensity& density, const std::vector<Mode>& modes,
                            const SampleOptions& options, const Threads& threads,
                            const Progress& progress) {
    const auto run_with = [&](const SampleOptions& own, const Precision& precision) -> ChainRuns {
        ChainRunner runner(density, own, precision, progress);
        runner.run(modes, threads);
        return {std::move(runner.chains), std::move(runner.failures)};
    };
    const auto run = [&](const Precision& precision) {
        ChainRuns runs = run_with(options, precision);
        SampleOptions careful = options;
        careful.acceptance = 0.95;
        return options.acceptance < careful.acceptance && seldom_diverged(runs)
                   ? run_with(careful, precision)
                   : runs;
    };
    for (const Precision& precision : sampling_precisions) {
        if (!std::ranges::all_of(
                modes, [&](const Mode& mode) { return suits(density, precision, mode); })) {
            continue;
        }
        ChainRuns runs = run(precision);
        std::vector<std::vector<double>> points;
        const std::size_t total = options.chains * options.draws;
        for (std::size_t k = 0; k < total; k += 1 + (total / 48)) {
            points.push_back(runs.chains[k / options.draws].draws[k % options.draws]);
        }
        if (density_error(density, precision, points) < 0.03) {
            return runs;
        }
    }
    return run({});
}

} // namespace odelith::detail

#pragma once

#include <odelith/posterior/diagnostics.hpp>
#include <odelith/posterior/nuts.hpp>
#include <odelith/posterior/report.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

// The limits are those of Vehtari and others (2021), and of Betancourt (2016) for the energy.
namespace odelith::detail {

/// Summarises the draws of a value, and remarks on it if the chains have not mixed.
inline void add_marginal(PosteriorReport& report, const std::string& name,
                         std::vector<double> draws) {
    if (std::ranges::count(report.marginals, name, &Marginal::name) > 0) {
        raise(ErrorCode::invalid_input, "the posterior already has a value named {}", name);
    }
    if (const auto bad = std::ranges::find_if(draws, [](double x) { return !is_finite(x); });
        bad != draws.end()) {
        raise(ErrorCode::non_finite, "{} is {} in draw {}", name, *bad, bad - draws.begin() + 1);
    }
    std::vector<std::vector<double>> chains;
    const auto length = static_cast<std::ptrdiff_t>(draws.size() / report.chains);
    for (auto first = draws.begin(); first != draws.end(); first += length) {
        chains.emplace_back(first, first + length);
    }
    const Mixing mixing = mixing_of(chains);
    const auto count = static_cast<double>(draws.size());
    const double mean = std::accumulate(draws.begin(), draws.end(), 0.0) / count;
    double squares = 0;
    for (const double draw : draws) {
        squares += (draw - mean) * (draw - mean);
    }
    std::vector<double> sorted = draws;
    std::ranges::sort(sorted);
    report.marginals.push_back({name, std::move(draws), mean, std::sqrt(squares / (count - 1)),
                                mixing.r_hat, mixing.bulk_size, mixing.tail_size,
                                std::move(sorted)});
    if (!(mixing.r_hat <= 1.01)) {
        report.remarks.push_back(
            text_of("{}: R-hat is {:.4g}, where at most 1.01 shows that the chains agree. Take "
                    "more draws; if it stays, the posterior may have several peaks",
                    name, mixing.r_hat));
    } else if (!(mixing.bulk_size >= 400 && mixing.tail_size >= 400)) {
        report.remarks.push_back(text_of(
            "{}: the draws are worth {:.4g} independent ones, and 400 are needed. Take more draws",
            name, std::floor(std::min(mixing.bulk_size, mixing.tail_size))));
    }
}

/// `failure` is one that the model met after the warm-up, if any.
inline void check_chains(PosteriorReport& report, const std::vector<Chain>& chains,
                         const SampleOptions& options, const Failure& failure) {
    std::size_t cut_short = 0;
    double least_energy = 1;
    for (const Chain& chain : chains) {
        cut_short += static_cast<std::size_t>(std::ranges::count_if(
            chain.depth, [&](std::size_t depth) { return depth >= options.depth; }));
        least_energy = std::min(least_energy, energy_fraction(chain.energy));
    }
    if (report.divergences > 0) {
        report.remarks.push_back(text_of(
            "{} of {} trajectories diverged, so the draws may miss a part of the posterior. {}",
            report.divergences, report.size(),
            failure ? "Narrow the priors, since the model failed: " + failure.error().cause()
                    : "Raise the acceptance to 0.95, or narrow the priors"));
    }
    if (100 * cut_short > report.size()) {
        report.remarks.push_back(
            text_of("{} of {} trajectories reached the depth of {}. Raise it, or hold one of the "
                    "values that the data cannot tell apart",
                    cut_short, report.size(), options.depth));
    }
    if (least_energy < 0.3) {
        report.remarks.push_back(text_of("the energy moves slowly (E-BFMI is {:.2g}, under 0.3), "
                                         "so the tails may be missed. Narrow the priors",
                                         least_energy));
    }
}

} // namespace odelith::detail

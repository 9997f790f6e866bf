#pragma once

#include <odelith/fit/joint_likelihood.hpp>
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

/// Chains can mix well on a posterior that misleads. `means` are those at its mode.
inline void warn_of_scatter(PosteriorReport& report, const JointLikelihood& likelihood,
                            const std::vector<double>& means) {
    std::size_t row = 0;
    for (const GivenSeries& series : likelihood.series()) {
        const Observations& data = series.data;
        const bool binomial = likelihood_of(series) == Likelihood::binomial;
        const std::vector<double> none;
        double chi_square = 0;
        double used = 0;
        for (std::size_t i = 0; i < data.values.size(); ++i, ++row) {
            const double trials = binomial ? data.trials[i] : 1;
            if (const double gap = data.values[i] - (trials * means[row]);
                !std::isnan(gap) && trials > 0 &&
                (binomial || likelihood_of(series) == Likelihood::poisson)) {
                chi_square += gap * gap /
                              ErrorModel(likelihood_of(series), series.options, none)
                                  .variance(means[row], trials);
                ++used;
            }
        }
        if (chi_square > std::max(1.5 * used, used + (4 * std::sqrt(2 * used)))) {
            report.solve_warnings.push_back(
                warning_of(WarningCode::overdispersed,
                           text_of("the scatter of {} is {:.3g} times what its likelihood allows. "
                                   "The data are overdispersed, so the posterior is too narrow{}",
                                   series.options.name, chi_square / used,
                                   binomial ? "" : "; try the negative binomial")));
        }
    }
}

/// A bound of 0 is nearly always the value's own.
inline void warn_of_bounds(PosteriorReport& report, const Marginal& marginal, const Prior& prior) {
    for (const double bound : {prior.low(), prior.high()}) {
        const auto gap = [&](double tail) {
            return std::abs(marginal.quantile(bound == prior.low() ? tail : 1 - tail) - bound);
        };
        // A skewed posterior is near its bound too, but its density falls to 0 before it.
        if (bound != 0 && gap(0.5) < marginal.deviation && gap(0.01) < gap(0.2) / 6) {
            report.solve_warnings.push_back(
                warning_of(WarningCode::at_prior_bound,
                           text_of("the draws of {} pile up against {:.6g}, where its prior ends, "
                                   "so the data may favour values beyond it",
                                   marginal.name, bound)));
        }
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

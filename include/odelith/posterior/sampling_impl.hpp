#pragma once

#include <odelith/fit/band_rows.hpp>
#include <odelith/fit/data_warnings.hpp>
#include <odelith/fit/predictive.hpp>
#include <odelith/posterior/checks.hpp>
#include <odelith/posterior/precision.hpp>
#include <odelith/posterior/sampling.hpp> // NOLINT(misc-header-include-cycle)

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

namespace odelith::detail {

inline void check_sample_options(const SampleOptions& options, const Threads& threads) {
    if (options.chains < 1 || options.chains > 1024 || options.draws < 4 ||
        options.draws > 10'000'000 / options.chains || options.warmup > 10'000'000) {
        raise(ErrorCode::invalid_input,
              "a posterior takes from 1 to 1024 chains of at least 4 draws, at most 1e7 draws in "
              "all, and at most as many for a warm-up");
    }
    if (!(options.acceptance > 0 && options.acceptance < 1) || options.depth < 1 ||
        options.depth > 20) {
        raise(ErrorCode::invalid_input,
              "the acceptance must lie between 0 and 1, and the depth from 1 to 20");
    }
    if (threads.count() < 1) {
        raise(ErrorCode::invalid_input, "there must be at least one thread, not {}",
              threads.count());
    }
}

inline void add_draws(PosteriorReport& report, const std::vector<Chain>& chains) {
    std::vector<std::vector<double>> columns(report.density->size());
    for (const Chain& chain : chains) {
        for (const std::vector<double>& point : chain.draws) {
            for (std::size_t k = 0; const double value : report.density->values(point)) {
                columns[k++].push_back(value);
            }
        }
        report.log_density.insert(report.log_density.end(), chain.log_density.begin(),
                                  chain.log_density.end());
        report.divergent.insert(report.divergent.end(), chain.divergent.begin(),
                                chain.divergent.end());
        report.gradients += chain.gradients;
    }
    report.divergences =
        report.size() - static_cast<std::size_t>(std::ranges::count(report.divergent, 0));
    for (std::size_t k = 0; k < columns.size(); ++k) {
        add_marginal(report, report.density->likelihood().unknowns()[k].name, columns[k]);
        warn_of_bounds(report, report.marginals.back(), report.density->prior(k));
    }
}

inline void check_mode(PosteriorReport& report, const Mode& mode) {
    const JointLikelihood& likelihood = report.density->likelihood();
    const ForcingTables tables;
    const Means means = report.density->at(mode.point, Derivatives::gradient, {}).means;
    report.solve_warnings = data_warnings(likelihood, tables);
    means.failure.raise_if_any();
    report.solve_warnings.insert(report.solve_warnings.end(), means.warnings.begin(),
                                 means.warnings.end());
    report.exact_gradients = means.exact;
    warn_of_scatter(report, likelihood, means.values);
    if (const std::string remark = impossible_count(likelihood, means.values); !remark.empty()) {
        raise(ErrorCode::invalid_input, "at the best values that were found, {}", remark);
    }
}

template <class>
PosteriorReport draw_posterior(const ObservationModel& model,
                               const std::vector<GivenSeries>& series,
                               const std::vector<NamedPrior>& priors, const SampleOptions& options,
                               const Threads& threads, const Progress& progress) {
    check_sample_options(options, threads);
    PosteriorReport report;
    report.chains = options.chains;
    report.density = std::make_shared<const PosteriorDensity>(
        model, checked_series(series, model, options.likelihood), priors);
    const PosteriorDensity& density = *report.density;
    for (const GivenSeries& each : density.likelihood().series()) {
        report.series.push_back(each.options.name);
    }
    const std::vector<Mode> modes = find_modes(density, options.seed, [&] {
        progress.report ? progress.report(0, options.chains * (options.warmup + options.draws))
                        : void();
    });
    check_mode(report, modes[0]);

    const ChainRuns runner = run_chains(density, modes, options, threads, progress);
    add_draws(report, runner.chains);
    const auto failed = std::ranges::find_if(
        runner.failures, [](const Failure& failure) { return static_cast<bool>(failure); });
    check_chains(report, runner.chains, options,
                 failed != runner.failures.end() ? *failed : Failure());
    if (modes.size() > options.chains) {
        report.remarks.push_back(
            text_of("{} peaks were found, so take at least as many chains", modes.size()));
    }
    return report;
}

inline const PosteriorDensity& density_of(const PosteriorReport& report) {
    if (!report.density) {
        raise(ErrorCode::invalid_input, "this report did not come from sample");
    }
    return *report.density;
}

inline std::vector<double> drawn_values(const PosteriorReport& report, std::size_t draw) {
    std::vector<double> values(density_of(report).size());
    for (std::size_t k = 0; k < values.size(); ++k) {
        values[k] = report.marginals.at(k).draws.at(draw);
    }
    return values;
}

template <class>
std::vector<double> drawn_settings(const PosteriorReport& report, std::size_t draw) {
    return density_of(report).likelihood().means().resolve(drawn_values(report, draw));
}

template <class>
const ObservationModel& model_of(const PosteriorReport& report) {
    return density_of(report).likelihood().model();
}

template <class Void>
void add_derived(PosteriorReport& report, const std::string& name, const Derived& derived) {
    std::vector<double> draws(report.size());
    for (std::size_t i = 0; i < draws.size(); ++i) {
        draws[i] = derived(drawn_settings<Void>(report, i));
    }
    if (std::ranges::count(draws, draws.at(0)) == std::ssize(draws)) {
        raise(ErrorCode::invalid_input, "{} is {} in every draw, so it does not depend on them",
              name, draws[0]);
    }
    add_marginal(report, name, draws);
}

/// It solves up to 4000 of the draws. A tenth as many are enough to mix the likelihood over.
template <class Void>
Bands credible_bands(const PosteriorReport& report, const BandOptions& options,
                     const std::function<void()>& tick) {
    check_level(options.level);
    const JointLikelihood& joint = density_of(report).likelihood();
    const BandRows rows(joint, options);
    const MeanModel model = joint.means_of(rows.series);
    Bands bands = rows.empty_bands(options.level);
    const ForcingTables tables;
    const std::size_t count = std::min<std::size_t>(report.size(), 4000);
    std::vector<std::vector<double>> means(bands.times.size());
    std::vector<std::vector<double>> parameters;
    for (std::size_t k = 0; k < count; ++k) {
        const std::vector<double> values = drawn_values(report, k * report.size() / count);
        tick();
        const Means run = model.at(values, false, search_precision);
        run.failure.raise_if_any();
        for (const Warning& warning : run.warnings) {
            if (std::ranges::count(bands.band_warnings, warning.code, &Warning::code) == 0) {
                bands.band_warnings.push_back(warning);
            }
        }
        for (std::size_t i = 0; i < means.size(); ++i) {
            means[i].push_back(run.values[i]);
        }
        parameters.push_back(joint.parameters_of(rows.chosen, values));
    }
    for (const Warning& warning : check_forcing(joint, model, tables)) {
        bands.band_warnings.push_back(warning);
    }
    for (std::size_t i = 0; i < means.size(); ++i) {
        tick();
        // Evenly spaced in the order of their means, they stand well for all the draws.
        std::vector<std::size_t> order(count);
        std::iota(order.begin(), order.end(), 0);
        std::ranges::sort(order, {}, [&](std::size_t k) { return means[i][k]; });
        Predictive<Void> next(rows.own(), rows.own().data.trials[i]);
        const std::size_t parts = std::min<std::size_t>(count, 400);
        for (std::size_t part = 0; part < parts; ++part) {
            const std::size_t k = order[((2 * part) + 1) * count / (2 * parts)];
            next.add(1, means[i][k], parameters[k]);
        }
        bands.prediction_low.push_back(next.quantile((1 - options.level) / 2));
        bands.prediction_high.push_back(next.quantile((1 + options.level) / 2));
        std::ranges::sort(means[i]);
        bands.centre.push_back(quantile_of_sorted(means[i], 0.5));
        bands.low.push_back(quantile_of_sorted(means[i], (1 - options.level) / 2));
        bands.high.push_back(quantile_of_sorted(means[i], (1 + options.level) / 2));
    }
    return bands;
}

} // namespace odelith::detail

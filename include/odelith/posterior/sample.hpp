#pragma once

#include <odelith/fit/observed.hpp>
#include <odelith/fit/series.hpp>
#include <odelith/posterior/sampling.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <string>
#include <tuple>
#include <vector>

namespace odelith {

template <class P>
struct Posterior : PosteriorReport {
    P problem; ///< As it was given.

    /// The problem with the values of each draw, for `sweep` and `summarise`. With fewer than all,
    /// they are evenly spaced.
    [[nodiscard]] std::vector<P> members(std::size_t most = detail::dynamic) const {
        const std::size_t count = std::min(most, size());
        std::vector<P> all;
        all.reserve(count);
        for (std::size_t k = 0; k < count; ++k) {
            all.push_back(detail::with_setting_values(
                problem, detail::drawn_settings(*this, k * size() / count)));
        }
        return all;
    }

    /// Adds the posterior of `derived(problem)`, such as R0, to the marginals.
    template <std::invocable<const P&> Derived>
    void derive(const std::string& name, const Derived& derived) {
        detail::add_derived(*this, name, [&](const std::vector<double>& values) -> double {
            return derived(detail::with_setting_values(problem, values));
        });
    }
};

/// Draws from the posterior of the values that have priors, by the No-U-Turn sampler. The choices
/// are those of `fit`, and `Threads`.
template <detail::AnyProblem P, class... Choices>
Posterior<P> sample(const P& problem, const std::vector<Series<typename P::Model>>& series,
                    const std::vector<NamedPrior>& priors, const SampleOptions& options = {},
                    const Choices&... choices) {
    const auto given = std::tie(choices...);
    return {detail::draw_posterior(
                detail::observation_model_of(problem, quantities_of(series, problem),
                                             detail::RunEnd::last_time, choices...),
                data_of(series), priors, options, detail::option_or(given, Threads(1)),
                detail::option_or(given, detail::Progress{})),
            problem};
}

/// One series. `observed` is as for `fit`.
template <detail::AnyProblem P, class Observed, class... Choices>
Posterior<P> sample(const P& problem, const Observations& data, const Observed& observed,
                    const std::vector<NamedPrior>& priors, const SampleOptions& options = {},
                    const Choices&... choices) {
    const std::vector series{Series<typename P::Model>(data, observed)};
    return odelith::sample(problem, series, priors, options, choices...);
}

/// Credible and prediction bands, from the draws.
template <class = void>
Bands bands(const PosteriorReport& posterior, const BandOptions& options = {}) {
    return detail::credible_bands(posterior, options, [] {});
}

} // namespace odelith

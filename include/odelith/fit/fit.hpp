#pragma once

#include <odelith/ensemble/between.hpp>
#include <odelith/fit/bands.hpp>
#include <odelith/fit/estimation.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/fit/observed.hpp>
#include <odelith/fit/profile.hpp>
#include <odelith/fit/report.hpp>
#include <odelith/fit/series.hpp>

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

namespace odelith {

template <class P>
struct Fit : FitReport {
    P problem; ///< With the estimates in their places.
};

/// The values within their ranges that make several series most likely together. The choices are
/// those of `solve`, `starting_values` and `progress`.
template <detail::AnyProblem P, class... Choices>
Fit<P> fit(const P& problem, const std::vector<Series<typename P::Model>>& series,
           const std::vector<Between>& free, const FitOptions& options = {},
           const Choices&... choices) {
    static_assert(!detail::has_option<detail::OptionKind::threads, Choices...>,
                  "odelith: a fit runs on one thread, so it takes no Threads");
    FitReport report =
        detail::estimate(detail::observation_model_of(problem, quantities_of(series, problem),
                                                      detail::RunEnd::last_time, choices...),
                         data_of(series), free, options,
                         detail::option_or(std::tie(choices...), detail::Progress{}));
    P fitted = detail::with_setting_values(problem, detail::fitted_settings(report));
    return {std::move(report), std::move(fitted)};
}

/// The same with the default `FitOptions`.
template <detail::AnyProblem P, detail::FitChoice First, class... Rest>
Fit<P> fit(const P& problem, const std::vector<Series<typename P::Model>>& series,
           const std::vector<Between>& free, const First& first, const Rest&... rest) {
    return odelith::fit(problem, series, free, FitOptions{}, first, rest...);
}

/// One series. `observed` is a compartment's name, a function of (x) or (t, x), or an `incidence`.
template <detail::AnyProblem P, class Observed, class... Choices>
Fit<P> fit(const P& problem, const Observations& data, const Observed& observed,
           const std::vector<Between>& free, const FitOptions& options = {},
           const Choices&... choices) {
    static_assert(!detail::has_option<detail::OptionKind::action, Choices...> ||
                      !std::invocable<Observed, double, typename P::State, typename P::Parameters>,
                  "odelith: an action may change the parameters, so what is observed may take only "
                  "(x) or (t, x)");
    const std::vector series{Series<typename P::Model>(data, observed)};
    return odelith::fit(problem, series, free, options, choices...);
}

/// The same with the default `FitOptions`.
template <detail::AnyProblem P, class Observed, detail::FitChoice First, class... Rest>
Fit<P> fit(const P& problem, const Observations& data, const Observed& observed,
           const std::vector<Between>& free, const First& first, const Rest&... rest) {
    return odelith::fit(problem, data, observed, free, FitOptions{}, first, rest...);
}

/// Two bare names would be taken for a pair of iterators.
template <detail::AnyProblem P, class Observed, std::convertible_to<std::string_view> Name,
          class... Rest>
Fit<P> fit(const P& /*problem*/, const Observations& /*data*/, const Observed& /*observed*/,
           std::initializer_list<Name> /*free*/, const FitOptions& /*options*/ = {},
           const Rest&... /*rest*/) {
    static_assert(sizeof(Name) == 0,
                  "odelith: give each free value a range: {{name, low, high}, ...}");
    return {};
}

/// The profile-likelihood interval of `derived(problem)`, such as R0.
template <class P, std::invocable<const P&> Derived>
Profile profile(const Fit<P>& fit, const std::string& name, const Derived& derived,
                double level = 0.95) {
    const auto of_settings = [&](const std::vector<double>& values) -> double {
        return derived(detail::with_setting_values(fit.problem, values));
    };
    return detail::profile_of(fit, name, of_settings, level, {});
}

} // namespace odelith

#pragma once

#include <odelith/ensemble/between.hpp>
#include <odelith/fit/estimation.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/fit/observed.hpp>
#include <odelith/fit/report.hpp>

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <string_view>
#include <vector>

namespace odelith {

template <class P>
struct Fit : FitReport {
    P problem; ///< With the estimates in their places.
};

/// The values within their ranges that make the data most likely. `observed` is a compartment's
/// name, a function of (x) or (t, x), or an `incidence`. The choices are those of `solve`.
template <detail::AnyProblem P, class Observed, class... Choices>
Fit<P> fit(const P& problem, const Observations& data, const Observed& observed,
           const std::vector<Between>& free, const FitOptions& options = {},
           const Choices&... choices) {
    using State = typename P::State;
    static_assert(!detail::has_option<detail::OptionKind::action, Choices...> ||
                      !std::invocable<Observed, double, State, typename P::Parameters>,
                  "odelith: an action may change the parameters, so what is observed may take only "
                  "(x) or (t, x)");
    const detail::ObservationModel observation_model = detail::with_tight_defaults(
        problem,
        [&](const auto&... all) {
            return detail::observation_model_of(
                problem, detail::quantity_of(observed, problem.initial), all...);
        },
        choices...);
    const auto values = detail::free_values(observation_model, free, options.likelihood);
    Fit<P> result{detail::estimate(observation_model, data, values, options), problem};
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (values[k].role == detail::FreeValue::Role::setting) {
            values[k].setting.set(result.problem, values[k].held() ? values[k].range.low
                                                                   : result.estimates[k].value);
        }
    }
    return result;
}

/// The same with the default `FitOptions`.
template <detail::AnyProblem P, class Observed, class First, class... Rest>
    requires(detail::AnyMethod<First> || detail::NoMethod<First>)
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

} // namespace odelith

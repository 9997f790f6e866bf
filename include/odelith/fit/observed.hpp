#pragma once

#include <odelith/core/field_lookup.hpp>
#include <odelith/fit/forecaster.hpp>
#include <odelith/fit/prober.hpp>

#include <concepts>
#include <cstddef>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

template <class Rate>
struct Incidence {
    Rate rate;
};

/// Reads `level` at each time, or for incidence the integral of `rate` up to there.
template <class Level, class Rate>
struct OneQuantity {
    template <class M>
    static constexpr bool on_duals =
        TakesScalar<Level, M, Tangent> && TakesScalar<Rate, M, Tangent>;

    Level level;
    Rate rate;
    Measure measure;

    template <class T, class State, class Parameters>
    void read(const T& t, const State& x, const Parameters& p, const T& cases,
              std::vector<T>& out) const {
        out.push_back(measure == Measure::incidence ? cases : T(call_with_some(level, t, x, p)));
    }
};

template <class State, class Observed>
auto quantity_of(const Observed& observed) {
    if constexpr (std::convertible_to<Observed, std::string_view>) {
        return OneQuantity<FieldAt, NothingCounted>{
            {field_index<State>(observed)}, {}, Measure::level};
    } else if constexpr (std::is_member_object_pointer_v<Observed>) {
        const auto numbered = unflatten<State>(
            Flat<State>::generate([](std::size_t i) { return static_cast<double>(i); }));
        return OneQuantity<FieldAt, NothingCounted>{
            {static_cast<std::size_t>(numbered.*observed)}, {}, Measure::level};
    } else if constexpr (requires { observed.rate; }) {
        return OneQuantity<NothingCounted, decltype(observed.rate)>{
            {}, observed.rate, Measure::incidence};
    } else {
        return OneQuantity<std::decay_t<const Observed>, NothingCounted>{
            observed, {}, Measure::level};
    }
}

template <class P, class Quantity, class... Choices>
Forecast forecast(P problem, const Quantity& quantity, const Question& question,
                  const Choices&... choices) {
    problem.span.end = question.times.back();
    for (std::size_t k = 0; k < question.settings.size(); ++k) {
        question.settings[k].set(problem, question.values[k]);
    }
    std::vector<double> times = question.times;
    times.insert(times.begin(), problem.span.start);
    const Prober prober(quantity, times, choices...);
    Forecast all;
    const auto take = [&](Readings readings) {
        if (quantity.measure != Measure::level) {
            std::adjacent_difference(readings.values.begin(), readings.values.end(),
                                     readings.values.begin());
        }
        readings.values.erase(readings.values.begin(),
                              readings.values.begin() + (readings.failure ? 0 : 1));
        all.exact = all.exact && readings.exact;
        all.failure = std::move(readings.failure);
        return std::move(readings.values);
    };
    Readings means = prober.values(problem);
    all.warnings = std::move(means.warnings);
    all.means = take(std::move(means));
    for (std::size_t k = 0;
         question.with_derivatives && !all.failure && k < question.settings.size(); ++k) {
        all.derivatives.push_back(take(prober.derivatives(problem, question.settings[k])));
    }
    return all;
}

template <class P, class Quantity, class... Choices>
Forecaster forecaster_of(const P& problem, const Quantity& quantity, const Choices&... choices) {
    Forecaster made{every_setting<P>(),
                    {},
                    problem.span.start,
                    quantity.measure != Measure::level,
                    [=](const Question& question) {
                        return forecast(problem, quantity, question, choices...);
                    }};
    for (const Setting& setting : made.settings) {
        made.own_values.push_back(setting.get(problem));
    }
    return made;
}

} // namespace detail

/// Says that each observation is the integral of `rate` since the one before, or since the span's
/// start. `rate` takes (x), (t, x) or (t, x, parameters).
template <class Rate>
detail::Incidence<Rate> incidence(Rate rate) {
    return {std::move(rate)};
}

} // namespace odelith

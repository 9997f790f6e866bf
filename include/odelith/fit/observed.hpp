#pragma once

#include <odelith/core/field_lookup.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/sensitivity_solver.hpp>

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
auto quantity_of(const Observed& observed, [[maybe_unused]] State like) {
    if constexpr (std::convertible_to<Observed, std::string_view>) {
        return OneQuantity<FieldAt, NothingCounted>{
            {field_index(like, observed)}, {}, Measure::level};
    } else if constexpr (std::is_member_object_pointer_v<Observed>) {
        set_each(like, [](std::size_t i) { return static_cast<double>(i); });
        return OneQuantity<FieldAt, NothingCounted>{
            {static_cast<std::size_t>(like.*observed)}, {}, Measure::level};
    } else if constexpr (requires { observed.rate; }) {
        return OneQuantity<NothingCounted, decltype(observed.rate)>{
            {}, observed.rate, Measure::incidence};
    } else {
        return OneQuantity<std::decay_t<const Observed>, NothingCounted>{
            observed, {}, Measure::level};
    }
}

template <class P, class Quantity, class... Choices>
Prediction predict(P problem, const Quantity& quantity, const PredictionRequest& request,
                   const Choices&... choices) {
    problem.span.end = request.times.back();
    for (std::size_t k = 0; k < request.settings.size(); ++k) {
        request.settings[k].set(problem, request.values[k]);
    }
    std::vector<double> times = request.times;
    times.insert(times.begin(), problem.span.start);
    const SensitivitySolver solver(quantity, times, choices...);
    Prediction all;
    const auto take = [&](OutputValues outputs) {
        if (quantity.measure != Measure::level) {
            std::adjacent_difference(outputs.values.begin(), outputs.values.end(),
                                     outputs.values.begin());
        }
        outputs.values.erase(outputs.values.begin(),
                             outputs.values.begin() + (outputs.failure ? 0 : 1));
        all.exact = all.exact && outputs.exact;
        all.failure = std::move(outputs.failure);
        return std::move(outputs.values);
    };
    OutputValues means = solver.values(problem);
    all.warnings = std::move(means.warnings);
    all.means = take(std::move(means));
    for (std::size_t k = 0; request.with_derivatives && !all.failure && k < request.settings.size();
         ++k) {
        all.derivatives.push_back(take(solver.derivatives(problem, request.settings[k])));
    }
    return all;
}

template <class P, class Quantity, class... Choices>
ObservationModel observation_model_of(const P& problem, const Quantity& quantity,
                                      const Choices&... choices) {
    ObservationModel made{every_setting(problem),
                          {},
                          problem.span.start,
                          quantity.measure != Measure::level,
                          [=](const PredictionRequest& request) {
                              return predict(problem, quantity, request, choices...);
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

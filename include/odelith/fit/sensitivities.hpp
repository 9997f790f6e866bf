#pragma once

#include <odelith/core/names.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/fit/observed.hpp>
#include <odelith/fit/prediction.hpp>
#include <odelith/solve/sample.hpp>

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith {

/// A solution at some times, with its derivatives there.
template <Fields State>
struct Sensitivities {
    std::vector<Sample<State>> samples;
    std::vector<std::string> names;
    std::vector<std::vector<Sample<State>>> derivatives; ///< By each of the names.
    bool exact = true;                                   ///< False if finite differences were used.
    std::vector<Warning> solve_warnings{};               ///< What `warnings()` returns.

    /// Reasons to doubt the solution.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return solve_warnings; }
    [[nodiscard]] std::vector<Warning> warnings() && { return std::move(solve_warnings); }

    [[nodiscard]] const std::vector<Sample<State>>& by(std::string_view name) const {
        return derivatives[detail::name_index(names, name, "sensitivity")];
    }
};

namespace detail {

template <Fields State>
std::vector<Sample<State>> as_samples(const std::vector<double>& times,
                                      const std::vector<double>& values, const State& like) {
    const std::size_t count = scalar_count(like);
    std::vector<Sample<State>> samples(times.size());
    for (std::size_t k = 0; k < times.size(); ++k) {
        samples[k] = {times[k], like};
        set_each(samples[k].x, [&](std::size_t i) { return values[(k * count) + i]; });
    }
    return samples;
}

/// `order` sets all orders, so it has no one value to be moved from if they differ.
template <class P>
void check_one_order(const P& problem, const std::vector<Setting>& settings) {
    for (const Setting& setting : settings) {
        if (setting.part == Setting::Part::every_order) {
            P same = problem;
            setting.set(same, setting.get(problem));
            if (setting_values(same) != setting_values(problem)) {
                raise(ErrorCode::invalid_input,
                      "the compartments have different orders, so name one of them, such as "
                      "orders.{}",
                      field_name(problem.initial, 0));
            }
        }
    }
}

} // namespace detail

/// The derivatives of a solution by parameters (`beta`), starting values (`initial.I`) or a Caputo
/// problem's `order`. The choices are those of `solve`.
template <detail::AnyProblem P, detail::Iterable Times = std::vector<double>, class... Choices>
Sensitivities<typename P::State> sensitivities(const P& problem,
                                               const std::vector<std::string>& names, Times times,
                                               const Choices&... choices) {
    using State = typename P::State;
    const auto given = detail::to_vector(times);
    const std::vector<double> days(given.begin(), given.end());
    std::vector<detail::Quantity<typename P::Model>> compartments;
    compartments.reserve(detail::scalar_count(problem.initial));
    for (std::size_t i = 0; i < detail::scalar_count(problem.initial); ++i) {
        compartments.emplace_back(i);
    }
    const auto model = detail::observation_model_of(problem, std::move(compartments),
                                                    detail::RunEnd::span, choices...);
    const auto settings = detail::find_settings(model.settings, names);
    std::vector<double> values;
    values.reserve(settings.size());
    for (const detail::Setting& setting : settings) {
        values.push_back(setting.get(problem));
    }
    detail::check_one_order(problem, settings);
    const detail::Prediction run =
        detail::predict(model, {days, settings, values, settings.size()});
    run.failure.raise_if_any();
    Sensitivities<State> found{
        detail::as_samples(days, run.values, problem.initial), names, {}, run.exact, run.warnings};
    for (const std::vector<double>& derivative : run.derivatives) {
        found.derivatives.push_back(detail::as_samples(days, derivative, problem.initial));
    }
    return found;
}

} // namespace odelith

#pragma once

#include <odelith/core/names.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/fit/sensitivity_solver.hpp>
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

struct WholeState {
    template <class M>
    static constexpr bool on_duals = true;

    NothingCounted rate;

    template <class T, class State, class Parameters>
    static void read(const T& /*t*/, const State& x, const Parameters& /*p*/, const T& /*cases*/,
                     std::vector<T>& out) {
        const Flat<State> flat = flatten(x);
        out.insert(out.end(), flat.begin(), flat.end());
    }
};

template <Fields State>
std::vector<Sample<State>> as_samples(const std::vector<double>& times, const OutputValues& outputs,
                                      const State& like) {
    const std::size_t count = scalar_count(like);
    outputs.failure.raise_if_any();
    std::vector<Sample<State>> samples(times.size());
    for (std::size_t k = 0; k < times.size(); ++k) {
        samples[k] = {times[k], like};
        set_each(samples[k].x, [&](std::size_t i) { return outputs.values[(k * count) + i]; });
    }
    return samples;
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
    const auto settings = detail::find_settings(detail::every_setting(problem), names);
    const auto run = [&](const auto&... all) {
        const detail::WholeState reader;
        const detail::SensitivitySolver solver(reader, days, all...);
        const detail::OutputValues values = solver.values(problem);
        Sensitivities<State> found{
            detail::as_samples(days, values, problem.initial), names, {}, true, values.warnings};
        for (const detail::Setting& setting : settings) {
            const detail::OutputValues outputs = solver.derivatives(problem, setting);
            found.derivatives.push_back(detail::as_samples(days, outputs, problem.initial));
            found.exact = found.exact && outputs.exact;
        }
        return found;
    };
    return detail::with_tight_defaults(problem, run, choices...);
}

} // namespace odelith

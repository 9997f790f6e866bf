#pragma once

#include <odelith/core/setting.hpp>
#include <odelith/erased/erasure.hpp>
#include <odelith/erased/solve.hpp>
#include <odelith/fit/differences.hpp>
#include <odelith/fit/sensitivity_system.hpp>
#include <odelith/solve/solve.hpp>

#include <algorithm>
#include <any>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

namespace odelith::detail {

template <class Choice, class M>
constexpr bool takes_duals() {
    if constexpr (is_option_of<Choice, OptionKind::action>) {
        return TakesScalar<decltype(Choice::act), M, Tangent>;
    } else {
        return !TakesOwnSteps<Choice>;
    }
}

template <class... Choices>
constexpr bool check_differentiable() {
    constexpr bool smooth = !has_option<OptionKind::event, Choices...> &&
                            !has_option<OptionKind::non_negative, Choices...>;
    static_assert(smooth, "odelith: derivatives cannot pass through events or non_negative; use "
                          "stops and actions at known times");
    constexpr bool no_output =
        !has_option<OptionKind::at, Choices...> && !has_option<OptionKind::final_state, Choices...>;
    static_assert(no_output, "odelith: sensitivities and fit have their own times, so they take "
                             "neither final_state nor at");
    constexpr bool no_tape = (steps_sensitivities<Choices> && ...);
    static_assert(no_tape, "odelith: Taylor cannot carry dual numbers; take DormandPrince853");
    return smooth && no_output && no_tape;
}

/// In place of a method: the default one, on the type-erased model.
struct ErasedDefault {};

/// Whether these choices are solved so. `odelith::compiled` holds that solver ready.
template <class P, class... Choices>
inline constexpr bool solves_erased = false;
template <class P>
inline constexpr bool solves_erased<P, ErasedDefault, Tolerance> = true;
#if defined(ODELITH_COMPILED)
template <class P, std::same_as<DefaultMethod<P>> Method>
inline constexpr bool solves_erased<P, Method, Tolerance> = true;
#endif

/// Solves a problem for what a `Reader` takes from it, or for the derivatives of that by one
/// setting. `reader.read(t, x, p, cases, out)` appends numbers in the scalar that it is given;
/// `reader.rate` is integrated into `cases`; and `Reader::on_duals<M>` says whether both take dual
/// numbers.
template <class Reader, class... Choices>
class SensitivitySolver {
  public:
    SensitivitySolver(const Reader& reader, const std::vector<double>& times,
                      const Choices&... choices)
        : reader_(&reader), times_(&times), choices_(choices...) {}

    template <class P>
    [[nodiscard]] OutputValues values(const P& problem) const {
        return run(problem, nullptr, 0);
    }

    template <class P>
    [[nodiscard]] OutputValues derivatives(const P& problem, const Setting& setting) const {
        if (on_duals<typename P::Model> && setting.part < Setting::Part::order) {
            const bool lost_before = std::exchange(derivative_lost, false);
            branch_may_move = false;
            OutputValues found = by_duals(problem, setting);
            if (!std::exchange(derivative_lost, lost_before) && !branch_may_move) {
                return found;
            }
        }
        return by_differences(setting.get(problem), setting, [&](double value) {
            P moved = problem;
            setting.set(moved, value);
            return values(moved);
        });
    }

  private:
    template <class M>
    static constexpr bool on_duals = [] {
        if constexpr (RunsOn<M, Tangent>) {
            return Reader::template on_duals<M> && (takes_duals<Choices, M>() && ...);
        } else {
            return false;
        }
    }();

    /// In units of the value, a derivative is of the size of its compartment, as the tolerance
    /// expects. Near 0 that would hide it under the absolute tolerance.
    template <class P>
    [[nodiscard]] OutputValues by_duals(const P& problem, const Setting& setting) const {
        const double unit = setting.get(problem) == 0 ? 1 : std::abs(setting.get(problem));
        OutputValues found = run(problem, &setting, unit);
        const double largest = found.largest();
        return found.failure || unit > 1e-3 || unit * largest > 1e-6
                   ? found
                   : run(problem, &setting, 1 / std::max(1e3 * largest, 1.0));
    }

    template <class P>
    [[nodiscard]] OutputValues run(const P& problem, const Setting* setting, double unit) const {
        using M = typename P::Model;
        using Model = SensitivitySystem<M, decltype(Reader::rate), on_duals<M>>;
        if (Failure failure = check_problem(problem)) {
            return {.failure = std::move(failure)};
        }
        struct {
            StateOf<M> initial;
            ParametersOf<M> parameters;
        } seed{zeros_like<StateOf<M>>(problem.initial),
               zeros_like<ParametersOf<M>>(problem.parameters)};
        if (setting != nullptr) {
            setting->set(seed, unit);
        }
        std::any buffers;
        const Problem<Model> lifted{.initial = {problem.initial, 0, seed.initial, 0},
                                    .parameters =
                                        Model::joined(problem.parameters, seed.parameters),
                                    .span = problem.span,
                                    .model = {&problem.model, &reader_->rate, setting != nullptr,
                                              &problem.parameters, &buffers}};
        std::vector<Sample<StateOf<Model>>> samples;
        OutputValues outputs = solve(with_memory_of(problem, lifted), samples);
        if (outputs.failure) {
            return outputs;
        }
        if constexpr (on_duals<M>) {
            if (setting != nullptr) {
                const auto p =
                    with_tangents<ParametersOf<M, Tangent>>(problem.parameters, seed.parameters);
                std::vector<Tangent> duals;
                for (const auto& [t, x] : samples) {
                    reader_->read(Tangent(t),
                                  with_tangents<StateOf<M, Tangent>>(x.state, x.sensitivity), p,
                                  Tangent(x.cases, {{x.case_sensitivity}}), duals);
                }
                for (const Tangent& dual : duals) {
                    outputs.values.push_back(dual.partials[0] / unit);
                }
                outputs.warnings.clear();
                return outputs;
            }
        }
        for (const auto& [t, x] : samples) {
            reader_->read(t, x.state, problem.parameters, x.cases, outputs.values);
        }
        for (Warning& warning : outputs.warnings) {
            // The user knows the compartments without the prefix that they have in a
            // `SensitivitySystem`.
            constexpr std::string_view prefix = "state.";
            if (const std::size_t place = warning.message.find(prefix);
                place != std::string::npos) {
                warning.message.erase(place, prefix.size());
            }
        }
        return outputs;
    }

    /// Fills `samples`, and returns the failure or the warnings.
    template <class P>
    OutputValues solve(const P& problem, std::vector<Sample<typename P::State>>& samples) const {
        const auto outcome = [](const auto& result) -> OutputValues {
            return result.ok() ? OutputValues{.warnings = result.warnings()}
                               : OutputValues{.failure = Failure(result.error())};
        };
        if constexpr (solves_erased<P, Choices...>) {
            const Erasure erasure(problem, AlsoOn<>{});
            const auto result =
                solve_at(of_same_kind<P>(erasure.problem(problem)), std::get<1>(choices_), *times_);
            for (const auto& [t, x] : result.value()) {
                samples.push_back({t, restored(x, problem.initial)});
            }
            return outcome(result);
        } else {
            const auto result = std::apply(
                [&](const auto&... choice) {
                    return odelith::try_solve(problem, problem.model.lift(choice)...,
                                              odelith::at(*times_));
                },
                choices_);
            samples.assign(result.value().begin(), result.value().end());
            return outcome(result);
        }
    }

    /// Cases add up in plain time, whatever the orders of the compartments.
    template <class P, class Model>
    static auto with_memory_of([[maybe_unused]] const P& problem, const Problem<Model>& lifted) {
        if constexpr (HasOrders<P>) {
            auto memory = caputo(lifted, StateOf<Model>{problem.orders, 1, problem.orders, 1});
            if (problem.initial_derivative) {
                memory.initial_derivative =
                    StateOf<Model>{*problem.initial_derivative, 0,
                                   zeros_like<typename P::State>(problem.initial), 0};
            }
            return memory;
        } else {
            static_assert(Ordinary<P>, "odelith: this kind of problem has no sensitivities");
            return lifted;
        }
    }

    const Reader* reader_;
    const std::vector<double>* times_;
    std::tuple<const Choices&...> choices_;
};

/// The default method finds each compartment's absolute tolerance itself. For another, a smaller
/// one would with head counts be under the rounding error of a derivative near 0.
template <AnyProblem P, class Method = DefaultMethod<P>>
Tolerance fitting_tolerance(const P& problem, const Method& /*method*/ = {}) {
    if (has_safeguards<Method> && !HasOrders<P>) {
        return {.relative = 1e-10};
    }
    const double size = largest_magnitude(flatten(problem.initial));
    return {HasOrders<P> ? 1e-9 : 1e-10, 1e-14 * (size > 1 && is_finite(size) ? size : 1)};
}

/// `with_defaults`, with a tolerance tight enough to differentiate.
template <class P, class Call, class... Choices>
auto with_tight_defaults([[maybe_unused]] const P& problem, Call call, const Choices&... choices) {
    static_assert(std::same_as<typename P::Scalar, double>,
                  "odelith: sensitivities and fit take problems in double");
    static_assert(check_differentiable<Choices...>());
    if constexpr (complete<Choices...> || (is_tolerance<Choices> || ...) ||
                  (std::same_as<Choices, Step> || ...)) {
        return with_defaults<P>(call, choices...);
    } else {
        const auto tighten = [&](const auto& method, const Tolerance& /*usual*/,
                                 const auto&... options) {
            return call(method, fitting_tolerance(problem, method), options...);
        };
        return with_defaults<P>(tighten, choices...);
    }
}

} // namespace odelith::detail

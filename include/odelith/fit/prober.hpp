#pragma once

#include <odelith/core/setting.hpp>
#include <odelith/fit/probe.hpp>
#include <odelith/methods/taylor/taylor.hpp>
#include <odelith/solve/solve.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <tuple>
#include <utility>
#include <vector>

namespace odelith::detail {

template <class>
inline constexpr bool is_taylor = false;
template <int Order>
inline constexpr bool is_taylor<Taylor<Order>> = true;

template <class Choice, class M>
constexpr bool acts_on_duals() {
    if constexpr (OptionOf<Choice, OptionKind::action>) {
        return TakesScalar<decltype(Choice::act), M, Tangent>;
    } else {
        return true;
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
    constexpr bool no_tape = (!is_taylor<Choices> && ...);
    static_assert(no_tape, "odelith: Taylor cannot carry dual numbers; take DormandPrince853");
    return smooth && no_output && no_tape;
}

/// Numbers read off a run, or their derivatives.
struct Readings {
    std::vector<double> values{};
    bool exact = true; ///< False if differences stood in for dual numbers.
    Failure failure{};
};

/// Solves a problem for what a `Reader` takes from it, or for the derivatives of that by one
/// setting. `reader.read(t, x, p, cases, out)` appends numbers in the scalar that it is given;
/// `reader.rate` is integrated into `cases`; and `Reader::on_duals<M>` says whether both take dual
/// numbers.
template <class Reader, class... Choices>
class Prober {
  public:
    Prober(const Reader& reader, const std::vector<double>& times, const Choices&... choices)
        : reader_(&reader), times_(&times), choices_(choices...) {}

    template <class P>
    [[nodiscard]] Readings values(const P& problem) const {
        return run(problem, nullptr, 0);
    }

    template <class P>
    [[nodiscard]] Readings derivatives(const P& problem, const Setting& setting) const {
        const double value = setting.get(problem);
        // In this unit a derivative is of the size of its compartment, as the tolerance expects.
        const double unit = value == 0 ? 1 : std::abs(value);
        if (on_duals<typename P::Model> && setting.part < Setting::Part::order) {
            const bool lost_before = std::exchange(derivative_lost, false);
            Readings found = run(problem, &setting, unit);
            if (!std::exchange(derivative_lost, lost_before)) {
                return found;
            }
        }
        // Orders above 1 are another kind of problem, so the differences must not cross there.
        const bool downward =
            setting.part >= Setting::Part::order && (value > 1.5 || (value > 0.5 && value <= 1));
        return differences(problem, setting,
                           (downward ? -2e-3 : 2e-3) * (value == 0 ? 0.01 : unit));
    }

  private:
    template <class M>
    static constexpr bool on_duals = [] {
        if constexpr (RunsOn<M, Tangent>) {
            return Reader::template on_duals<M> && (acts_on_duals<Choices, M>() && ...);
        } else {
            return false;
        }
    }();

    /// Fourth order, and to one side, since the other may lie beyond a bound.
    template <class P>
    [[nodiscard]] Readings differences(P problem, const Setting& setting, double shift) const {
        constexpr std::array weights{-25.0 / 12, 4.0, -3.0, 4.0 / 3, -0.25};
        const double origin = setting.get(problem);
        Readings sum{.exact = false};
        for (std::size_t k = 0; k < weights.size(); ++k) {
            setting.set(problem, origin + (static_cast<double>(k) * shift));
            Readings moved = values(problem);
            if (moved.failure) {
                return moved;
            }
            sum.values.resize(moved.values.size());
            for (std::size_t i = 0; i < sum.values.size(); ++i) {
                sum.values[i] += weights[k] * moved.values[i] / shift;
            }
        }
        return sum;
    }

    template <class P>
    [[nodiscard]] Readings run(const P& problem, const Setting* setting, double unit) const {
        using M = typename P::Model;
        using Model = Probe<M, decltype(Reader::rate), on_duals<M>>;
        if (Failure failure = check_problem(problem)) {
            return {.failure = std::move(failure)};
        }
        struct {
            StateOf<M> initial{};
            ParametersOf<M> parameters{};
        } seed;
        if (setting != nullptr) {
            setting->set(seed, unit);
        }
        const Problem<Model> lifted{.initial = {problem.initial, 0, seed.initial, 0},
                                    .parameters =
                                        Model::joined(problem.parameters, seed.parameters),
                                    .span = problem.span,
                                    .model = {&problem.model, &reader_->rate, setting != nullptr}};
        const auto result = std::apply(
            [&](const auto&... choice) {
                return odelith::try_solve(with_memory_of(problem, lifted),
                                          lifted.model.lift(choice)..., odelith::at(*times_));
            },
            choices_);
        if (!result.ok()) {
            return {.failure = Failure(result.error())};
        }
        Readings readings;
        if constexpr (on_duals<M>) {
            if (setting != nullptr) {
                const auto p =
                    with_tangents<ParametersOf<M, Tangent>>(problem.parameters, seed.parameters);
                std::vector<Tangent> duals;
                for (const auto& [t, x] : result.value()) {
                    reader_->read(Tangent(t),
                                  with_tangents<StateOf<M, Tangent>>(x.state, x.sensitivity), p,
                                  Tangent(x.cases, {{x.case_sensitivity}}), duals);
                }
                for (const Tangent& dual : duals) {
                    readings.values.push_back(dual.partials[0] / unit);
                }
                return readings;
            }
        }
        for (const auto& [t, x] : result.value()) {
            reader_->read(t, x.state, problem.parameters, x.cases, readings.values);
        }
        return readings;
    }

    /// Cases add up in plain time, whatever the orders of the compartments.
    template <class P, class Model>
    static auto with_memory_of([[maybe_unused]] const P& problem, const Problem<Model>& lifted) {
        if constexpr (is_caputo<P>) {
            auto memory = caputo(lifted, StateOf<Model>{problem.orders, 1, problem.orders, 1});
            if (problem.initial_derivative) {
                memory.initial_derivative = StateOf<Model>{*problem.initial_derivative, 0, {}, 0};
            }
            return memory;
        } else {
            return lifted;
        }
    }

    const Reader* reader_;
    const std::vector<double>* times_;
    std::tuple<const Choices&...> choices_;
};

constexpr Tolerance fitting_tolerance(bool has_memory) {
    return {has_memory ? 1e-9 : 1e-10, 1e-14};
}

/// `with_defaults`, with a tolerance tight enough to differentiate.
template <class P, class Call, class... Choices>
auto with_tight_defaults(Call call, const Choices&... choices) {
    static_assert(std::same_as<typename P::Scalar, double>,
                  "odelith: sensitivities and fit take problems in double");
    static_assert(check_differentiable<Choices...>());
    if constexpr (complete<Choices...>) {
        return call(choices...);
    } else if constexpr ((is_tolerance<Choices> || ...) || (std::same_as<Choices, Step> || ...)) {
        return with_defaults<P>(call, choices...);
    } else {
        const auto tighten = [&](const auto& method, const Tolerance& /*usual*/,
                                 const auto&... options) {
            return call(method, fitting_tolerance(is_caputo<P>), options...);
        };
        return with_defaults<P>(tighten, choices...);
    }
}

} // namespace odelith::detail

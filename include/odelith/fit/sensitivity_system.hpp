#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/fit/inner_steps.hpp>
#include <odelith/methods/traits.hpp>
#include <odelith/scalars/dual.hpp>
#include <odelith/solve/interventions.hpp>
#include <odelith/solve/schedule.hpp>
#include <odelith/solve/tolerance.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

using Tangent = Dual<double, 1>;

template <Fields To, Fields From>
To with_tangents(const From& values, const From& changes) {
    const Flat<From> value = flatten(values);
    const Flat<From> change = flatten(changes);
    To duals = zeros_like<To>(values);
    set_each(duals, [&](std::size_t i) { return Tangent(value[i], {{change[i]}}); });
    return duals;
}

template <Fields From, Fields To>
void split_tangents(const From& duals, To& values, To& changes) {
    const Flat<From> flat = flatten(duals);
    values = changes = zeros_like<To>(duals);
    set_each(values, [&](std::size_t i) { return flat[i].value; });
    set_each(changes, [&](std::size_t i) { return flat[i].partials[0]; });
}

template <class Function, class M, class T>
concept TakesScalar =
    std::invocable<const Function&, const T&, StateOf<M, T>&, ParametersOf<M, T>&> ||
    std::invocable<const Function&, const T&, StateOf<M, T>&> ||
    std::invocable<const Function&, StateOf<M, T>&>;

struct NothingCounted {
    template <class State>
    ScalarOf<State> operator()(const State& /*x*/) const {
        return 0;
    }
};

/// A model on dual numbers, laid out as a model on reals of twice the size. So every solver carries
/// the derivatives unchanged, and holds them to its tolerance too. `cases` integrates `rate`.
template <class M, class Rate, bool OnDuals>
struct SensitivitySystem {
    using Solved = M;

    static constexpr bool reals_only = true;
    static constexpr bool has_vectors = RunTimeSized<ParametersOf<M>>;

    template <class T>
    using Inner = StateOf<M, T>;
    template <class T>
    using Row = std::conditional_t<
        has_vectors, std::vector<T>,
        std::array<T, (2 * (has_vectors ? 0 : field_count<ParametersOf<M>>)) + 1>>; // never empty

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Inner<T>, state), (T, cases), (Inner<T>, sensitivity),
                                 (T, case_sensitivity));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (Row<T>, values_then_changes));
    };

    const M* model = nullptr;
    const Rate* rate = nullptr;
    bool seeded = false;
    const ParametersOf<M>* like = nullptr; ///< For the sizes of the parameters.

    [[nodiscard]] ParametersOf<M> half(const Parameters<double>& p, std::size_t which) const {
        auto fields = zeros_like<ParametersOf<M>>(*like);
        const std::size_t first = which * scalar_count(fields);
        set_each(fields, [&](std::size_t i) { return p.values_then_changes[first + i]; });
        return fields;
    }

    static Parameters<double> joined(const ParametersOf<M>& values,
                                     const ParametersOf<M>& changes) {
        Parameters<double> p{};
        if constexpr (has_vectors) {
            p.values_then_changes.resize(scalar_count(values) + scalar_count(changes));
        }
        std::ranges::copy(flatten(changes),
                          std::ranges::copy(flatten(values), p.values_then_changes.begin()).out);
        return p;
    }

    [[nodiscard]] State<double> rhs(double t, const State<double>& x,
                                    const Parameters<double>& p) const {
        auto slope = zeros_like<State<double>>(x);
        if constexpr (OnDuals) {
            if (seeded) {
                const auto state = with_tangents<Inner<Tangent>>(x.state, x.sensitivity);
                const auto parameters =
                    with_tangents<ParametersOf<M, Tangent>>(half(p, 0), half(p, 1));
                split_tangents(slope_of(*model, Tangent(t), state, parameters), slope.state,
                               slope.sensitivity);
                const Tangent cases = call_with_some(*rate, Tangent(t), state, parameters);
                slope.cases = cases.value;
                slope.case_sensitivity = cases.partials[0];
                return slope;
            }
        }
        const ParametersOf<M> parameters = half(p, 0);
        slope.state = slope_of(*model, t, x.state, parameters);
        slope.cases = call_with_some(*rate, t, x.state, parameters);
        return slope;
    }

    [[nodiscard]] decltype(auto) stops() const
        requires HasStops<M>
    {
        return model->stops();
    }

    /// One of a solve's choices, as it applies to this model.
    template <class Choice>
    auto lift(const Choice& choice) const {
        if constexpr (is_option_of<Choice, OptionKind::action>) {
            const auto act = [this, &choice](double t, State<double>& x, Parameters<double>& p) {
                apply(choice.act, t, x, p);
            };
            return Scheduled<OptionKind::action, decltype(choice.times.given), decltype(act)>{
                choice.times, act};
        } else if constexpr (is_tolerance<Choice> && !std::same_as<Choice, Tolerance>) {
            const auto absolute = flatten(choice.absolute);
            const double least = *std::ranges::min_element(absolute);
            return Tolerance{choice.relative}.per_compartment(
                State<double>{choice.absolute, least, choice.absolute, least});
        } else if constexpr (is_own_stepper<Choice>) {
            return InnerSteps<Choice, !std::same_as<Rate, NothingCounted>>{choice};
        } else {
            return choice;
        }
    }

  private:
    template <class Act>
    void apply(const Act& act, double t, State<double>& x, Parameters<double>& p) const {
        ParametersOf<M> values = half(p, 0);
        ParametersOf<M> changes = half(p, 1);
        if constexpr (OnDuals) {
            if (seeded) {
                auto state = with_tangents<Inner<Tangent>>(x.state, x.sensitivity);
                auto parameters = with_tangents<ParametersOf<M, Tangent>>(values, changes);
                call_action(act, Tangent(t), state, parameters);
                split_tangents(state, x.state, x.sensitivity);
                split_tangents(parameters, values, changes);
                p = joined(values, changes);
                return;
            }
        }
        call_action(act, t, x.state, values);
        p = joined(values, changes);
    }
};

} // namespace odelith::detail

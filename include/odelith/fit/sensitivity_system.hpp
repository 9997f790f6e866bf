#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/rhs_buffers.hpp>
#include <odelith/fit/inner_steps.hpp>
#include <odelith/methods/traits.hpp>
#include <odelith/scalars/dual.hpp>
#include <odelith/solve/interventions.hpp>
#include <odelith/solve/schedule.hpp>
#include <odelith/solve/tolerance.hpp>

#include <any>
#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

using Tangent = Dual<double, 1>;

template <Fields To>
void set_tangents(To& duals, const double* values, const double* changes) {
    set_each(duals, [&](std::size_t i) { return Tangent(values[i], {{changes[i]}}); });
}

template <Fields To, Fields From>
To with_tangents(const From& values, const From& changes) {
    To duals = zeros_like<To>(values);
    set_tangents(duals, flatten(values).values.data(), flatten(changes).values.data());
    return duals;
}

template <Fields From, Fields To>
void split_tangents(const From& duals, To& values, To& changes) {
    const Flat<From> flat = flatten(duals);
    resize_like(values, duals);
    resize_like(changes, duals);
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
    std::any* buffers = nullptr;           ///< Of one run, which has only one scalar.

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

    void rhs_into(State<double>& slope, double t, const State<double>& x,
                  const Parameters<double>& p) const {
        const double* const values = p.values_then_changes.data();
        if constexpr (OnDuals) {
            if (seeded) {
                with_structs<Tangent>(x.state, [&](auto& change, auto& state, auto& parameters) {
                    set_tangents(state, flatten(x.state).values.data(),
                                 flatten(x.sensitivity).values.data());
                    set_tangents(parameters, values, values + scalar_count(*like));
                    const Tangent cases = evaluate(change, Tangent(t), state, parameters);
                    split_tangents(change, slope.state, slope.sensitivity);
                    slope.cases = cases.value;
                    slope.case_sensitivity = cases.partials[0];
                });
                return;
            }
        }
        with_structs<double>(x.state, [&](auto& change, auto& /*state*/, auto& parameters) {
            set_each(parameters, [&](std::size_t i) { return values[i]; });
            slope.cases = evaluate(change, t, x.state, parameters);
            slope.state = change;
        });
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
    /// Calls `use(change, state, parameters)` with structs that have their sizes.
    template <class T, class Use>
    void with_structs([[maybe_unused]] const Inner<double>& state_like, Use use) const {
        if constexpr (NeedsBuffers<M, T>) {
            auto& kept = made_once<ModelBuffers<M, T>>(*buffers, state_like, *like);
            use(kept.change, kept.x, kept.parameters);
        } else {
            Inner<T> change;               // NOLINT(cppcoreguidelines-pro-type-member-init)
            Inner<T> state;                // NOLINT(cppcoreguidelines-pro-type-member-init)
            ParametersOf<M, T> parameters; // NOLINT(cppcoreguidelines-pro-type-member-init)
            use(change, state, parameters);
        }
    }

    /// Sets `change`, and returns the rate of cases.
    template <class T>
    T evaluate(Inner<T>& change, const T& t, const Inner<T>& x, const ParametersOf<M, T>& p) const {
        write_slope(change, *model, t, x, p);
        return call_with_some(*rate, t, x, p);
    }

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

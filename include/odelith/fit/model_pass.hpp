#pragma once

#include <odelith/core/rhs_buffers.hpp>
#include <odelith/erased/erasure.hpp>
#include <odelith/fit/quantity.hpp>
#include <odelith/fit/sensitivity_pass.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <utility>

namespace odelith::detail {

/// What an `ErasedObserver` refers to.
template <class M>
struct ObservedSource {
    M model;
    StateOf<M> initial;
    ParametersOf<M> parameters;
    Observer<M> observer;
    Erasure erasure{model, initial, parameters, AlsoOn<>{}};

    template <AnyProblem P>
    ObservedSource(const P& problem, Observer<M>&& given)
        : model(problem.model), initial(problem.initial), parameters(problem.parameters),
          observer(std::move(given)) {}
};

/// The pass of the model `M` on the scalar `T`.
template <class M, class T>
class ModelPass final : public SensitivityPass {
    static constexpr bool on_reals = std::same_as<T, double>;

  public:
    ModelPass(const ObservedSource<M>& source, const PassPlace& place, const double* parameters)
        : SensitivityPass(place), source_(&source), model_(source.model), buffers_(source.initial) {
        resize_like(parameters_, source.parameters);
        set_each(parameters_, [&](std::size_t i) { return T(parameters[i]); });
    }

    [[nodiscard]] const ParametersOf<M, T>& parameters() const { return parameters_; }

    [[gnu::cold]] void start(const double* initial, [[maybe_unused]] std::span<const Seed> seeds,
                             double* x) override {
        auto&& state = blank_state();
        set_each(state, [&](std::size_t i) { return T(initial[i]); });
        if constexpr (!on_reals) {
            for (std::size_t k = 0; k < seeds.size(); ++k) {
                const auto& [setting, unit] = seeds[k];
                setting->part == Setting::Part::parameter
                    ? set_seed(parameters_, setting->index, k, unit)
                    : set_seed(state, setting->index, k, unit);
            }
        }
        source_->observer.start(state, parameters_);
        check_sizes(state, source_->initial, "the state after starting_values").raise_if_any();
        store_fields(state, x, place());
    }

    [[gnu::flatten]] bool evaluate(double t, const double* x, double* slope,
                                   [[maybe_unused]] RhsScratch& scratch) override {
        const PassPlace at = place(); // a copy, which no store to `slope` can change
        const auto finish = [&](const StateOf<M, T>& state, const StateOf<M, T>& change) {
            store_fields(change, slope, at);
            const Observer<M>& observer = source_->observer;
            std::size_t row = at.rows - observer.rates.size();
            for (const std::size_t rate : observer.rates) {
                store(observer.quantities[rate](T(t), state, parameters_), slope, row++, at);
            }
        };
        if constexpr (NeedsBuffers<M, T>) {
            load_fields(buffers_.x, x, at);
            if (!buffers_.evaluate(model_, T(t), parameters_)) {
                scratch.failure = buffers_.failure;
                return false;
            }
            finish(buffers_.x, buffers_.change);
        } else {
            StateOf<M, T> state; // NOLINT(cppcoreguidelines-pro-type-member-init)
            load_fields(state, x, at);
            finish(state, slope_of(model_, T(t), state, parameters_));
        }
        return true;
    }

    void read(std::size_t quantity, double t, const double* x, double* row) override {
        auto&& state = blank_state();
        load_fields(state, x, place());
        store(source_->observer.quantities[quantity](T(t), state, parameters_), row, 0,
              {.rows = 1, .first = place().first});
    }

    template <class Act>
    void apply(const Act& act, double t, const double* before, double* x) {
        auto&& state = blank_state();
        load_fields(state, before, place());
        call_action(act, T(t), state, parameters_);
        check_sizes(state, source_->initial, "the state after an action").raise_if_any();
        check_sizes(parameters_, source_->parameters, "the parameters after an action")
            .raise_if_any();
        store_fields(state, x, place());
    }

  private:
    /// A struct to work in, of the model's sizes. A large one is not on the stack.
    decltype(auto) blank_state() {
        if constexpr (NeedsBuffers<M, T>) {
            resize_like(buffers_.x, source_->initial);
            return (buffers_.x);
        } else {
            return StateOf<M, T>{};
        }
    }

    template <Fields S>
    static void set_seed(S& fields, std::size_t index, std::size_t direction, double unit) {
        T value = field_at(fields, index);
        value.partials[direction] = unit;
        set_field(fields, index, value);
    }

    static void load_fields(StateOf<M, T>& fields, const double* x, const PassPlace& at) {
        const bool is_values = on_reals && at.first == dynamic;
        const double* const column = is_values ? x : x + at.rows + at.first;
        set_each(fields, [=, stride = is_values ? 1 : at.width](std::size_t i) -> T {
            if constexpr (on_reals) {
                return column[i * stride];
            } else {
                T dual; // NOLINT(cppcoreguidelines-pro-type-member-init)
                dual.value = x[i];
                std::memcpy(&dual.partials, column + (i * stride), sizeof(dual.partials));
                return dual;
            }
        });
    }

    static void store(const T& value, double* x, std::size_t row, const PassPlace& at) {
        if constexpr (on_reals) {
            x[at.first == dynamic ? row : at.rows + (row * at.width) + at.first] = value;
        } else {
            x[row] = value.value;
            std::memcpy(x + at.rows + (row * at.width) + at.first, &value.partials,
                        sizeof(value.partials));
        }
    }

    static void store_fields(const StateOf<M, T>& fields, double* x, const PassPlace& at) {
        walk<T>(fields, 0, Unnamed{},
                [&](const T& value, std::size_t i, Unnamed) { store(value, x, i, at); });
    }

    const ObservedSource<M>* source_;
    M model_; ///< A copy, since solves may run in several threads.
    ParametersOf<M, T> parameters_{};
    [[no_unique_address]] RhsBuffers<M, T> buffers_;
};

/// Calls `use.operator()<T>()` with the scalar that has so many directions.
template <bool OnDuals, class Use>
auto with_scalar([[maybe_unused]] std::size_t directions, const Use& use) {
    if constexpr (OnDuals) {
        switch (directions) {
        case 2:
            return use.template operator()<Dual<double, 2>>();
        case 4:
            return use.template operator()<Dual<double, 4>>();
        case 8:
            return use.template operator()<Dual<double, 8>>();
        default:
            break;
        }
    }
    return use.template operator()<double>();
}

template <class M>
std::unique_ptr<SensitivityPass> make_model_pass(const void* source, const PassPlace& place,
                                                 const double* parameters) {
    // With make_unique, each of the four would compile a unique_ptr of its own.
    return std::unique_ptr<SensitivityPass>(
        with_scalar<Differentiable<M>>(place.directions, [&]<class T>() -> SensitivityPass* {
            return new ModelPass<M, T>(*static_cast<const ObservedSource<M>*>(source), place,
                                       parameters);
        }));
}

/// A user's action, for any pass of the model `M`.
template <class M, class Act>
struct PassAction {
    static constexpr bool takes_duals = [] {
        if constexpr (Differentiable<M>) {
            return TakesScalar<Act, M, Dual<double, 2>>;
        } else {
            return false;
        }
    }();

    Act act;

    /// The pass of the values also gives its new `parameters`.
    void operator()(SensitivityPass& pass, double t, const double* before, double* x,
                    double* parameters) const {
        with_scalar<takes_duals>(pass.place().directions, [&]<class T>() {
            static_cast<ModelPass<M, T>&>(pass).apply(act, t, before, x);
        });
        if (pass.place().first == dynamic) {
            write_fields(static_cast<ModelPass<M, double>&>(pass).parameters(), parameters);
        }
    }
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/sizes.hpp>

#include <any>
#include <cstddef>
#include <new>
#include <type_traits>

namespace odelith::detail {

/// Whether a model's structs are kept from call to call, and not made on the stack in each.
template <class M, class T>
concept NeedsBuffers = HasRunTimeSizes<M, T> || on_heap<T, field_count<StateOf<M, T>>>;

/// `slope_of`, into a struct that has the sizes of `x`.
template <class M, class T>
void write_slope(StateOf<M, T>& change, const M& model, const T& t, const StateOf<M, T>& x,
                 const ParametersOf<M, T>& parameters) {
    using State = StateOf<M, T>;
    if constexpr (DefinedByFlows<M, T>) {
        sum_flows(change, model, t, x, parameters);
    } else if constexpr (DefinedByParts<M, T>) {
        sum_parts(change, model, t, x, parameters);
    } else if constexpr (!RhsReturnsState<M, T>) {
        set_each(change, [](std::size_t /*i*/) { return T(0); });
        model.rhs_into(change, t, x, parameters);
    } else if constexpr (std::is_trivially_destructible_v<State>) {
        // In its place, as a temporary may not fit on the stack.
        ::new (static_cast<void*>(&change)) State(model.rhs(t, x, parameters));
    } else {
        change = model.rhs(t, x, parameters);
    }
}

/// What one caller of a model keeps from call to call.
struct RhsScratch {
    Failure failure;   ///< Set once `rhs` has given its result another size.
    std::any on_duals; ///< The buffers in the scalar that gives the Jacobian.
    std::any inner;    ///< The buffers of the model behind a type-erased one, or of the parts.
};

/// The structs that `rhs` reads and writes. Small static ones live on the stack instead.
template <class M, class T>
struct RhsBuffers {
    template <class Like>
    constexpr explicit RhsBuffers(const Like& /*like*/) {}
};

template <class M, class T>
    requires NeedsBuffers<M, T>
struct RhsBuffers<M, T> : RhsScratch {
    using State = StateOf<M, T>;

    State x;
    State change = x;

    template <class Like>
    explicit RhsBuffers(const Like& like) : x(zeros_like<State>(like)) {}

    /// Sets `change` to the slope at `x`, unless it returns false.
    bool evaluate(const M& model, const T& t, const ParametersOf<M, T>& parameters) {
        if (failure) [[unlikely]] {
            return false;
        }
        if constexpr (is_erased<M>) {
            model.evaluate(change.flat.data(), t, x.flat.data(), parameters, *this);
            return !failure;
        } else {
            write_slope(change, model, t, x, parameters);
            return same_sizes(change, x) || note_failure();
        }
    }

    /// Before steps are repeated, so that a failure shows again at its own time and no earlier.
    [[gnu::cold, gnu::noinline]] void forget_failure() {
        if (failure) {
            failure = {};
            inner.reset();
            change = x;
        }
    }

  private:
    [[gnu::cold, gnu::noinline]] bool note_failure() {
        failure = check_sizes(change, x, "the result of rhs");
        return false;
    }
};

/// The same with the parameters, for a scalar other than the one that a problem is stated in.
template <class M, class T>
struct ModelBuffers : RhsBuffers<M, T> {
    ParametersOf<M, T> parameters;

    template <class State, class Parameters>
    ModelBuffers(const State& state_like, const Parameters& parameters_like)
        : RhsBuffers<M, T>(state_like),
          parameters(zeros_like<ParametersOf<M, T>>(parameters_like)) {}
};

template <class Held, class... Arguments>
[[gnu::noinline]] Held& made_once(std::any& place, const Arguments&... arguments) {
    return place.has_value() ? *std::any_cast<Held>(&place) : place.emplace<Held>(arguments...);
}

} // namespace odelith::detail

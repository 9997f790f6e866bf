#pragma once

#include <odelith/core/flows.hpp>

#include <concepts>

// The forms in which a model with delays takes `past`.
namespace odelith::detail {

template <class State>
struct SomePast {
    template <class Lag>
    State operator()(const Lag& /*lag*/) const {
        return {};
    }
};

template <class M, class T, class State = typename M::template State<T>>
concept RhsTakesPast =
    requires(const M& model, const T& t, const State& x,
             const typename M::template Parameters<T>& p, const SomePast<State>& past) {
        { model.rhs(t, x, p, past) } -> std::same_as<State>;
    };

template <class M, class T, class State = typename M::template State<T>>
concept RhsIntoTakesPast =
    requires(const M& model, State& change, const T& t, const State& x,
             const typename M::template Parameters<T>& p,
             const SomePast<State>& past) { model.rhs_into(change, t, x, p, past); };

/// `flows(t, x, p, auto& flow, const auto& past)`. Only `past` can take a temporary.
template <class M, class T, class State = typename M::template State<T>>
concept PastFollowsFlow =
    requires(const M& model, const T& t, const State& x,
             const typename M::template Parameters<T>& p, FlowVisitor<T, const IgnoreFlow>& flow) {
        model.flows(t, x, p, flow, SomePast<State>{});
        requires !requires { model.flows(t, x, p, SomePast<State>{}, flow); };
    };

template <class M, class T, class State = typename M::template State<T>>
concept FlowsTakePast =
    PastFollowsFlow<M, T> ||
    requires(const M& model, const T& t, const State& x,
             const typename M::template Parameters<T>& p, const SomePast<State>& past,
             FlowVisitor<T, const IgnoreFlow>& flow) { model.flows(t, x, p, past, flow); };

template <class M, class T = double>
concept TakesPast = RhsTakesPast<M, T> || RhsIntoTakesPast<M, T> || FlowsTakePast<M, T>;

} // namespace odelith::detail

#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>

#include <concepts>

// Makes an ordinary model of one with delays, by supplying its `past`.
namespace odelith::detail {

template <class M>
struct InfectedOf {};
template <class M>
    requires requires { M::infected; }
struct InfectedOf<M> {
    static constexpr const auto& infected = M::infected;
};

/// `Source` has the `model()`, and gives the `past(t, x)` for each call of it.
template <class M, class Source>
struct WithPast : InfectedOf<M> {
    template <class T>
    using State = StateOf<M, T>;
    template <class T>
    using Parameters = ParametersOf<M, T>;

    static constexpr bool reals_only = Source::reals_only || RealsOnly<M>;

    Source source{};

    template <class T>
        requires RhsTakesPast<M, T>
    State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) const {
        const auto& past = source.past(t, x);
        return source.model().rhs(t, x, p, past);
    }

    template <class T>
        requires RhsIntoTakesPast<M, T>
    void rhs_into(State<T>& change, const T& t, const State<T>& x, const Parameters<T>& p) const {
        const auto& past = source.past(t, x);
        source.model().rhs_into(change, t, x, p, past);
    }

    template <class T, class Flow>
        requires FlowsTakePast<M, T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, Flow& flow) const {
        const auto& past = source.past(t, x);
        if constexpr (PastFollowsFlow<M, T>) {
            source.model().flows(t, x, p, flow, past);
        } else {
            source.model().flows(t, x, p, past, flow);
        }
    }

    template <class T>
        requires requires(const M& model, const T& t, const State<T>& x, const Parameters<T>& p,
                          const SomePast<State<T>>& past) { model.new_infections(t, x, p, past); }
    State<T> new_infections(const T& t, const State<T>& x, const Parameters<T>& p) const {
        const auto& past = source.past(t, x);
        return source.model().new_infections(t, x, p, past);
    }

    [[nodiscard]] decltype(auto) stops() const
        requires HasStops<M>
    {
        return source.model().stops();
    }
};

/// Every lag is taken as 0.
template <class M>
struct PresentAsPast {
    static constexpr bool reals_only = false;

    M held{};

    [[nodiscard]] const M& model() const { return held; }

    template <class T, class State>
    static auto past(const T& /*t*/, const State& x) {
        return [&x](const auto& /*lag*/) -> const State& { return x; };
    }
};

template <class M>
using WithoutDelay = WithPast<M, PresentAsPast<M>>;

/// For a model that hands its own `past` on to another, within one call.
template <class M, class Function>
struct GivenPast {
    static constexpr bool reals_only = false;

    const M* given_model;
    const Function* function;

    [[nodiscard]] const M& model() const { return *given_model; }

    template <class T, class State>
    [[nodiscard]] const Function& past(const T& /*t*/, const State& /*x*/) const {
        return *function;
    }
};

template <class M, class Function>
WithPast<M, GivenPast<M, Function>> with_past(const M& model, const Function& past) {
    return {{}, {&model, &past}};
}

/// A problem that has the same names, flows and equilibria, and whose model needs no `past`.
template <class P>
constexpr decltype(auto) lag_free(const P& problem) {
    using M = typename P::Model;
    using T = typename P::Scalar;
    if constexpr (HasDelays<M, T>) {
        return Problem<WithoutDelay<M>, T>{
            problem.initial, problem.parameters, problem.span, {{}, {problem.model}}};
    } else {
        return problem;
    }
}

} // namespace odelith::detail

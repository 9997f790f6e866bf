#pragma once

#include <odelith/core/model.hpp>
#include <odelith/scalars/tape.hpp>
#include <odelith/scalars/traced.hpp>

#include <array>
#include <cstddef>
#include <type_traits>

// Runs a model's `rhs` at compile time, to learn its operations.
namespace odelith::detail {

/// Returns the node of each compartment's slope. The compartments are the first nodes.
template <class M, class Value, std::size_t Count>
constexpr auto trace(const M& model, const Vector<Value, Count>& parameters, Tape<Value>& tape) {
    using S = Traced<Value>;
    using State = StateOf<M, S>;
    tape.literals_are_final = std::is_empty_v<M>;
    const auto x = Flat<State>::generate(
        [&](std::size_t i) { return S::of(tape, {.op = Op::state, .a = i}); });
    const S t = S::of(tape, {.op = Op::time});
    Vector<S, Count> p{};
    for (std::size_t i = 0; i != Count; ++i) {
        p[i] = S::parameter(tape, parameters[i]);
    }
    const auto slope =
        flatten(slope_of(model, t, unflatten<State>(x), unflatten<ParametersOf<M, S>>(p)));
    return Vector<std::size_t, field_count<State>>::generate(
        [&](std::size_t i) { return slope[i].node_on(tape); });
}

template <class M>
constexpr auto trace_unknown(Tape<Unknown>& tape) {
    return trace(M{}, Vector<Unknown, field_count<ParametersOf<M, Traced<Unknown>>>>{}, tape);
}

/// A tape with its counts, but no nodes.
template <class M>
constexpr Tape<Unknown> trace_once() {
    Tape<Unknown> tape;
    trace_unknown<M>(tape);
    return tape;
}

template <class M>
concept RunsAtCompileTime = std::is_default_constructible_v<M> && requires {
    typename std::integral_constant<std::size_t, trace_once<M>().node_count>;
};

template <class M>
concept Recordable = RunsOn<M, Traced<Unknown>> && !HasRunTimeSizes<M, Traced<Unknown>> &&
                     RunsAtCompileTime<M> && trace_once<M>().fault == TapeFault::none;

/// Whether the model can be recorded, with one sentence for the first reason why not.
template <class M>
constexpr bool check_recordable() {
    if constexpr (!RunsOn<M, Traced<Unknown>>) {
        static_assert(RunsOn<M, Traced<Unknown>>,
                      "odelith: Taylor records rhs on a scalar of its own, so rhs must be a "
                      "template for any T; for a model on plain reals, take DormandPrince853");
        return false;
    } else if constexpr (HasRunTimeSizes<M, Traced<Unknown>>) {
        constexpr bool has_static_sizes = !HasRunTimeSizes<M, Traced<Unknown>>;
        static_assert(has_static_sizes, "odelith: Taylor records rhs at compile time, so no field "
                                        "may be a std::vector; take DormandPrince853");
        return false;
    } else if constexpr (!RunsAtCompileTime<M>) {
        static_assert(RunsAtCompileTime<M>,
                      "odelith: Taylor records rhs at compile time: declare rhs and all that it "
                      "calls constexpr, use ode:: functions for std:: ones, and give the model's "
                      "members defaults that rhs can run with; or take DormandPrince853");
        return false;
    } else {
        constexpr TapeFault fault = trace_once<M>().fault;
        static_assert(fault != TapeFault::compares_state,
                      "odelith: Taylor needs a smooth rhs, but this one compares the state or the "
                      "time, as if, abs, min, max and where do; switch a parameter in an action "
                      "instead, or take DormandPrince853");
        static_assert(fault != TapeFault::branches,
                      "odelith: Taylor records rhs before the parameters are known, so it cannot "
                      "follow an if on one; write ode::where(condition, a, b)");
        static_assert(fault != TapeFault::takes_plain_value,
                      "odelith: Taylor cannot record a T that is turned into a double, as std:: "
                      "functions do; write ode::exp for std::exp, and so on");
        static_assert(fault != TapeFault::copies_compartment,
                      "odelith: a compartment of a flow is a copy, or is no part of x; name it as "
                      "x.S, or hold it as const auto&");
        return fault == TapeFault::none;
    }
}

template <class M>
struct Recording {
    static constexpr Tape<Unknown> counts = trace_once<M>();
    static constexpr std::size_t size = field_count<StateOf<M, Traced<Unknown>>>;

    std::array<Node, counts.node_count> nodes{};
    Vector<std::size_t, size> slopes{};

    constexpr Recording() {
        Tape<Unknown> tape{.nodes = nodes};
        slopes = trace_unknown<M>(tape);
    }
};

template <class M>
inline constexpr Recording<M> recording_of{};

} // namespace odelith::detail

#pragma once

#include <odelith/core/compartment_finder.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/flow.hpp>
#include <odelith/core/sizes.hpp>

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

// Makes a function's own calls inline when a hot loop is flattened. g++ flattens to any depth, and
// with the attribute would do so for every scalar; clang flattens one level only.
#if defined(__clang__) && !defined(ODELITH_PORTABLE)
#define ODELITH_INLINE_CALLS [[gnu::flatten]]
#else
#define ODELITH_INLINE_CALLS
#endif

// Runs a model's `flows`, and adds them up to its slope. The addresses of compartments resolve only
// once all is inlined.
namespace odelith::detail {

struct IgnoreFlow {
    template <class... Any>
    constexpr void operator()(const Any&... /*flow*/) const {}
};

template <class M, class T = double>
concept HasFlows = requires(const M& model, const T& t, const typename M::template State<T>& x,
                            const typename M::template Parameters<T>& p,
                            FlowVisitor<T, const IgnoreFlow>& flow) { model.flows(t, x, p, flow); };

/// Calls `visit(name, from, to, amount)` for each flow. A model may have other flows at other times
/// or states, as it may call `flow` under a condition.
template <class M, class T, class State, class Parameters, class Visit>
ODELITH_INLINE_CALLS constexpr void for_each_flow(const M& model, const T& t, const State& x,
                                                  const Parameters& p, const Visit& visit) {
    FlowVisitor<T, const Visit> flow(visit);
    model.flows(t, x, p, flow);
}

/// Takes `amount` from the counterparts of the inputs, and adds it to those of the outputs.
template <class Finder, class T, AnyFlowEnd From, AnyFlowEnd To>
ODELITH_INLINE_CALLS constexpr void transfer(const Finder& finder, const FlowName& name,
                                             const From& from, const To& to, const T& amount) {
#pragma GCC unroll 8
    for (std::size_t i = 0, count = from.size(); i != count; ++i) {
        T& source = finder.counterpart(name, from[i]);
        source = source - amount;
    }
#pragma GCC unroll 8
    for (std::size_t i = 0, count = to.size(); i != count; ++i) {
        T& target = finder.counterpart(name, to[i]);
        target = target + amount;
    }
}

template <class Finder, class M, class T, class State, class Parameters>
ODELITH_INLINE_CALLS constexpr void transfer_all(const Finder& finder, const M& model, const T& t,
                                                 const State& x, const Parameters& p) {
    for_each_flow(model, t, x, p,
                  [&](const FlowName& name, const auto& from, const auto& to, const T& amount) {
                      transfer(finder, name, from, to, amount);
                  });
}

/// Calls `visit(name, compartment)` for each input and output of each flow.
template <class M, class T, class State, class Parameters, class Visit>
ODELITH_INLINE_CALLS constexpr void for_each_compartment(const M& model, const T& t, const State& x,
                                                         const Parameters& p, const Visit& visit) {
    for_each_flow(model, t, x, p,
                  [&](const FlowName& name, const auto& from, const auto& to, const T& /*amount*/) {
                      for (const T* const compartment : from) {
                          visit(name, compartment);
                      }
                      for (const T* const compartment : to) {
                          visit(name, compartment);
                      }
                  });
}

/// A check inside a loop of flows would keep the compiler from vectorising it. So a long static
/// state has its compartments checked in a pass of their own, which compiles to nothing if they are
/// right. A model that holds a table may have calls in it that would then be made twice.
template <class M, class State>
concept ChecksFirst =
    !RunTimeSized<State> && field_count<State> > 16 && std::is_trivially_copyable_v<M>;

template <class M, class T, class State, class Parameters>
ODELITH_INLINE_CALLS void check_and_transfer(void* target, const M& model, const T& t,
                                             const State& x, const Parameters& p) {
    for_each_compartment(model, t, x, p, [&](const FlowName& name, const T* compartment) {
        if (bytes_between(&x, compartment) >= sizeof(State)) [[unlikely]] {
            refuse_copy(name.text.data(), name.text.size());
        }
    });
    transfer_all(KnownCounterparts<T>{&x, target}, model, t, x, p);
}

/// A scalar that records operations, where each sum must start with its first term.
template <class T>
concept RecordsFlows = requires(const T& value) { value.report_copy(); };

template <class M, class T, class State, class Parameters>
constexpr void record_flows(State& change, const M& model, const T& t, const State& x,
                            const Parameters& p) {
    std::array<T, field_count<State>> sums{};
    std::array<bool, field_count<State>> begun{};
    const CompartmentFinder<State> finder(x);
    const auto add = [&](const T* compartment, const T& amount, bool gains) {
        const std::size_t i = finder.index(compartment);
        if (i == no_compartment) {
            t.report_copy();
        } else if (std::exchange(begun[i], true)) {
            sums[i] = gains ? sums[i] + amount : sums[i] - amount;
        } else {
            sums[i] = gains ? amount : -amount;
        }
    };
    for_each_flow(model, t, x, p,
                  [&](const FlowName& /*name*/, const auto& from, const auto& to, const T& amount) {
                      for (const T* const compartment : from) {
                          add(compartment, amount, false);
                      }
                      for (const T* const compartment : to) {
                          add(compartment, amount, true);
                      }
                  });
    set_each(change, [&](std::size_t i) { return begun[i] ? sums[i] : T(0); });
}

/// Sets `change`, which has the sizes of `x`, to the sum of the flows.
template <class M, class T, class State, class Parameters>
ODELITH_INLINE_CALLS constexpr void sum_flows(State& change, const M& model, const T& t,
                                              const State& x, const Parameters& p) {
    if constexpr (RecordsFlows<T> && !RunTimeSized<State>) {
        record_flows(change, model, t, x, p);
    } else {
        // The compiler may drop an addition to -0, but not one to 0.
        set_each(change, [](std::size_t /*i*/) -> T { return -T(0); });
        if constexpr (ChecksFirst<M, State>) {
            if (!std::is_constant_evaluated()) {
                check_and_transfer(&change, model, t, x, p);
                return;
            }
        }
        transfer_all(CompartmentFinder<State>(x, change), model, t, x, p);
    }
}

template <class M, class T, class State, class Parameters>
constexpr State slope_from_flows(const M& model, const T& t, const State& x, const Parameters& p) {
    State change; // NOLINT(cppcoreguidelines-pro-type-member-init)
    resize_like(change, x);
    sum_flows(change, model, t, x, p);
    return change;
}

/// The same with no copy from the struct to the vector. The compiler keeps that copy for a long
/// state on lanes.
template <class M, class T, class State, class Parameters>
ODELITH_INLINE_CALLS Flat<State> flat_slope_from_flows(const M& model, const T& t, const State& x,
                                                       const Parameters& p) {
    auto slope = Flat<State>::filled(-T(0));
    check_and_transfer(&slope[0], model, t, x, p);
    return slope;
}

/// Fails if a compartment of a flow at this point is no part of `x`.
template <class M, class T, class State, class Parameters>
constexpr Failure check_compartments(const M& model, const T& t, const State& x,
                                     const Parameters& p) {
    Failure failure;
    const CompartmentFinder<State> finder(x);
    for_each_compartment(model, t, x, p, [&](const FlowName& name, const T* compartment) {
        if (finder.index(compartment) == no_compartment && !failure) {
            failure = copied_compartment(name.text);
        }
    });
    return failure;
}

} // namespace odelith::detail

#undef ODELITH_INLINE_CALLS

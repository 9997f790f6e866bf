#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/flows.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/flow_changes.hpp>
#include <odelith/methods/patankar/large_graph.hpp>
#include <odelith/methods/patankar/small_graph.hpp>

#include <cstddef>
#include <limits>
#include <type_traits>
#include <utility>

namespace odelith::detail {

template <std::size_t N>
using FlowGraph = std::conditional_t<(N <= 16), SmallFlowGraph<N>, LargeFlowGraph>;

/// A model's flows at one point, as a production-destruction system. No entry is negative.
template <class T, std::size_t N>
struct Amounts {
    typename FlowGraph<N>::template Values<T> moved{}; ///< Along each link, by its slot.
    Vector<T, N> exits{};   ///< What leaves each compartment with no way back to it.
    Vector<T, N> inflow{};  ///< What enters each, and is limited by no compartment.
    Vector<T, N> outflow{}; ///< All that leaves each.
};

/// Below this a number has lost digits, and a compartment counts as empty.
template <Real T>
T least_content() {
    return std::numeric_limits<T>::min();
}

/// Adds up flows into `Amounts`. These are void if the graph is stale afterwards.
template <class State>
class AmountReader {
    using T = ScalarOf<State>;
    static constexpr std::size_t size = field_count<State>;

  public:
    AmountReader(Amounts<T, size>& amounts, FlowGraph<size>& graph, const T& t, const State& x)
        : amounts_(&amounts), graph_(&graph), t_(to_double(t)), x_(&x), finder_(x) {
        graph.set_zeros(amounts.moved);
        amounts.exits = amounts.inflow = amounts.outflow = Vector<T, size>::zeros(scalar_count(x));
    }

    /// A negative amount is the same flow in reverse.
    template <class From, class To>
    Failure add(const FlowName& name, const From& from, const To& to, const T& amount) {
        if (!is_finite(amount)) [[unlikely]] {
            return fail(ErrorCode::non_finite,
                        "the flow \"{}\" is {} at t = {:.13g}. Look for a division by 0 or an "
                        "overflow in its amount",
                        name.text, to_double(amount), t_);
        }
        if (consumed_by(from, to).count > 1) [[unlikely]] {
            return fail(ErrorCode::unsupported,
                        "the flow \"{}\" uses up several inputs, but a Patankar method can limit "
                        "a flow by only one; take another method, with non_negative",
                        name.text);
        }
        if (amount >= 0) {
            return move(name, from, to, amount, amount);
        }
        if (consumed_by(to, from).count > 1) [[unlikely]] {
            return fail(ErrorCode::negative,
                        "the flow \"{}\" is {:.3g} at t = {:.13g}, but a Patankar method cannot "
                        "reverse a flow that has several outputs",
                        name.text, to_double(amount), t_);
        }
        return move(name, to, from, T(-amount), amount);
    }

  private:
    template <class From, class To>
    Failure move(const FlowName& name, const From& from, const To& to, const T& amount,
                 const T& as_given) {
        const T* const source = consumed_by(from, to).source;
        if (source == nullptr) {
            for_each_gain(from, to, [&](const T* target, int count) {
                amounts_->inflow[index_in(finder_, name, target)] += T(count) * amount;
            });
            return {};
        }
        const std::size_t j = index_in(finder_, name, source);
        if (*source <= least_content<T>() && amount > 0 &&
            amount > odelith::sqrt(odelith::sqrt(least_content<T>()))) [[unlikely]] {
            return fail(ErrorCode::negative,
                        "the flow \"{}\" is {:.3g} at t = {:.13g}, and so takes from {}, which is "
                        "empty. A Patankar method needs each flow to stop as its source empties",
                        name.text, to_double(as_given), t_, field_name(*x_, j));
        }
        amounts_->outflow[j] += amount;
        bool may_return = false;
        for_each_gain(from, to, [&](const T* target, int count) {
            const std::size_t i = index_in(finder_, name, target);
            const std::size_t slot = graph_->slot(i, j);
            if (slot == no_index) {
                graph_->add_link(i, j);
                return;
            }
            // A cycle that multiplies conserves no total. Taken implicitly, its growth would turn
            // negative in a long step. So only one unit may return.
            const int limited =
                graph_->in_one_cycle(i, j) ? (std::exchange(may_return, true) ? 0 : 1) : count;
            amounts_->moved[slot] += T(limited) * amount;
            amounts_->inflow[i] += T(count - limited) * amount;
        });
        if (!may_return) {
            amounts_->exits[j] += amount;
        }
        return {};
    }

    Amounts<T, size>* amounts_;
    FlowGraph<size>* graph_;
    double t_;
    const State* x_;
    CompartmentFinder<State> finder_;
};

/// The failure of the first flow that a Patankar method cannot take, if there is one.
template <class F, class T, std::size_t N>
Failure read_amounts(Amounts<T, N>& amounts, FlowGraph<N>& graph, F& f, const T& t,
                     const Vector<T, N>& flat) {
    ++f.work().evaluations;
    const T time = f.window().confine(t);
    const typename F::State& x = f.fields_of(flat);
    AmountReader<typename F::State> reader(amounts, graph, time, x);
    Failure failure;
    for_each_flow(f.model(), time, x, f.parameters(),
                  [&](const FlowName& name, const auto& from, const auto& to, const T& amount) {
                      if (!failure) {
                          failure = reader.add(name, from, to, amount);
                      }
                  });
    return failure;
}

} // namespace odelith::detail

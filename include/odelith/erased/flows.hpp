#pragma once

#include <odelith/core/flows.hpp>
#include <odelith/erased/erasure.hpp>
#include <odelith/erased/model.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

// The flows of any model behind a pointer, so that what reads flows is compiled once for all.
namespace odelith::detail {

/// One flow, with its compartments as flattened indices. It lasts only for the call.
template <class T>
struct IndexedFlow {
    FlowName name;
    std::span<const std::size_t> from;
    std::span<const std::size_t> to;
    T amount;
};

template <class T>
using TakeFlow = void (*)(const void* visit, const IndexedFlow<T>& flow);

template <class T>
using ReplayFlows = void (*)(const ModelTable& real, const T& t, const T* x, const T* parameters,
                             TakeFlow<T> take, const void* visit);

/// Calls `use(state, parameters)` with the numbers in the structs of the model `M` of that table.
template <class M, class T, class Use>
auto with_own_structs(const ModelTable& real, const T* x, const T* parameters, const Use& use) {
    using Structs = std::pair<StateOf<M, T>, ParametersOf<M, T>>;
    const auto fill = [&](Structs& own) {
        resize_like(own.first, *static_cast<const StateOf<M>*>(real.state_like));
        resize_like(own.second, *static_cast<const ParametersOf<M>*>(real.parameters_like));
        read_fields(own.first, x);
        read_fields(own.second, parameters);
        return use(std::as_const(own.first), std::as_const(own.second));
    };
    if constexpr (NeedsBuffers<M, T>) {
        return fill(*std::make_unique<Structs>());
    } else {
        Structs own;
        return fill(own);
    }
}

template <class M, class T>
void replay_flows(const ModelTable& real, const T& t, const T* x, const T* parameters,
                  TakeFlow<T> take, const void* visit) {
    with_own_structs<M>(real, x, parameters, [&](const StateOf<M, T>& state, const auto& p) {
        const CompartmentFinder<StateOf<M, T>> finder(state);
        const auto indices = [&]<std::size_t Count>(const FlowName& name,
                                                    const FlowEnd<T, Count>& end) {
            std::array<std::size_t, Count> found{};
            for (std::size_t i = 0; i != Count; ++i) {
                found[i] = index_in(finder, name, end[i]);
            }
            return found;
        };
        for_each_flow(*static_cast<const M*>(real.model), t, state, p,
                      [&](const FlowName& name, const auto& from, const auto& to, const T& amount) {
                          take(visit, {name, indices(name, from), indices(name, to), amount});
                      });
    });
}

struct FlowTable {
    const ModelTable* real = nullptr;
    ReplayFlows<double> on_reals = nullptr;
    ReplayFlows<ErasedDual> on_duals = nullptr; ///< Null if the model does not take them.
    /// The flows that have a running total. In a state, these follow the real compartments.
    std::vector<std::string> totals{};

    /// `erased` must stand for a model of the type `M`.
    template <HasFlows M>
    static FlowTable of(const ErasedModel& erased) {
        FlowTable made{erased.table, &replay_flows<M, double>};
        if constexpr (RunsOn<M, ErasedDual> && HasFlows<M, ErasedDual>) {
            made.on_duals = &replay_flows<M, ErasedDual>;
        }
        return made;
    }

    /// Calls `visit(IndexedFlow)` for each flow of the real model.
    template <class T, class Visit>
    void for_each(const T& t, const T* x, const T* parameters, const Visit& visit) const {
        const TakeFlow<T> take = [](const void* held, const IndexedFlow<T>& flow) {
            (*static_cast<const Visit*>(held))(flow);
        };
        if constexpr (std::same_as<T, double>) {
            on_reals(*real, t, x, parameters, take, &visit);
        } else {
            on_duals(*real, t, x, parameters, take, &visit);
        }
    }

    /// The index of the flow's total in a state, or `no_compartment`.
    [[nodiscard]] std::size_t total_of(const FlowName& name) const {
        for (std::size_t k = 0; k < totals.size(); ++k) {
            if (name.is(totals[k])) {
                return real->compartments.size() + k;
            }
        }
        return no_compartment;
    }
};

/// A model of flows that stands for any other, on reals.
struct ErasedFlowModel {
    template <class T>
    using State = ErasedFields<T>;
    template <class T>
    using Parameters = ErasedFields<T>;

    static constexpr bool reals_only = true;

    /// The ends of a flow have their sizes at compile time, so each pair of sizes is compiled.
    static constexpr std::size_t most_inputs = 3;
    static constexpr std::size_t most_outputs = 4;

    const FlowTable* table = nullptr;

    template <std::same_as<double> T, class Flow>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, Flow& flow) const {
        table->for_each(t, x.flat.data(), p.flat.data(), [&](const IndexedFlow<double>& each) {
            const std::size_t total = table->total_of(each.name);
            const std::size_t outputs = each.to.size() + (total == no_compartment ? 0 : 1);
            if (each.from.size() > most_inputs || outputs > most_outputs) {
                raise(ErrorCode::unsupported,
                      "the flow \"{}\" is too large for this command, which takes up to {} inputs "
                      "and {} outputs, a total included",
                      each.name.text, most_inputs, most_outputs);
            }
            [&]<std::size_t... K>(std::index_sequence<K...> /*shapes*/) {
                constexpr std::size_t row = most_outputs + 1;
                static constexpr std::array passes{&pass<K / row, K % row, Flow>...};
                passes[(each.from.size() * row) + outputs](flow, each, x.flat.data(), total);
            }(std::make_index_sequence<(most_inputs + 1) * (most_outputs + 1)>{});
        });
    }

    [[nodiscard]] const std::vector<double>& stops() const { return table->real->stops; }

  private:
    template <std::size_t Inputs, std::size_t Outputs, class Flow>
    static void pass(Flow& flow, const IndexedFlow<double>& each, const double* x,
                     std::size_t total) {
        FlowEnd<double, Inputs> from{};
        FlowEnd<double, Outputs> to{};
        for (std::size_t i = 0; i != Inputs; ++i) {
            from[i] = x + each.from[i];
        }
        for (std::size_t i = 0; i != Outputs; ++i) {
            to[i] = x + (i < each.to.size() ? each.to[i] : total);
        }
        flow.pass(each.name, from, to, each.amount);
    }
};

} // namespace odelith::detail

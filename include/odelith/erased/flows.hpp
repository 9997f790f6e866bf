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

    const FlowTable* table = nullptr;

    template <std::same_as<double> T, class Flow>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, Flow& flow) const {
        std::array<const double*, 16> few; // NOLINT(cppcoreguidelines-pro-type-member-init)
        std::vector<const double*> many;
        table->for_each(t, x.flat.data(), p.flat.data(), [&](const IndexedFlow<double>& each) {
            const std::size_t most = each.from.size() + each.to.size() + 1;
            if (most > few.size()) [[unlikely]] {
                many.resize(most);
            }
            const double** const first = most > few.size() ? many.data() : few.data();
            const double** const middle = locate(first, each.from, x.flat.data());
            const double** last = locate(middle, each.to, x.flat.data());
            if (const std::size_t total = table->total_of(each.name); total != no_compartment) {
                *last++ = x.flat.data() + total;
            }
            using End = std::span<const double* const>;
            flow.pass(each.name, End(first, middle), End(middle, last), each.amount);
        });
    }

    [[nodiscard]] const std::vector<double>& stops() const { return table->real->stops; }

  private:
    /// Writes the address of each of the compartments, and returns the end of what it wrote.
    static const double** locate(const double** out, std::span<const std::size_t> compartments,
                                 const double* x) {
        for (const std::size_t i : compartments) {
            *out++ = x + i;
        }
        return out;
    }
};

} // namespace odelith::detail

#pragma once

#include <odelith/erased/flows.hpp>
#include <odelith/erased/model.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Adds running totals of flows to an erased model, as `with_totals` does to a real one. All that
/// it makes refers to it.
class ErasedTotals {
  public:
    /// `columns` are the names of the totals of `counted`.
    ErasedTotals(FlowTable flows, std::vector<std::string> counted,
                 const std::vector<std::string>& columns)
        : flows_(std::move(flows)), table_(*flows_.real) {
        flows_.totals = std::move(counted);
        table_.model = this;
        table_.rhs = {&rhs<double>, flows_.on_duals != nullptr ? &rhs<ErasedDual> : nullptr};
        table_.compartments.insert(table_.compartments.end(), columns.begin(), columns.end());
    }

    ErasedTotals(const ErasedTotals&) = delete;
    ErasedTotals(ErasedTotals&&) = delete;
    ErasedTotals& operator=(const ErasedTotals&) = delete;
    ErasedTotals& operator=(ErasedTotals&&) = delete;
    ~ErasedTotals() = default;

    [[nodiscard]] const FlowTable& flows() const { return flows_; }

    /// The totals start from 0, and add up in plain time.
    [[nodiscard]] ErasedProblem problem(ErasedProblem given) const {
        given.model = {&table_};
        given.initial = extended(given.initial, 0);
        given.orders = extended(given.orders, 1);
        if (given.initial_derivative) {
            given.initial_derivative = extended(*given.initial_derivative, 0);
        }
        return given;
    }

  private:
    template <class T>
    static void rhs(const ModelTable& table, void* slope, const void* t, const void* x,
                    const void* parameters, RhsScratch& scratch) {
        const FlowTable& flows = static_cast<const ErasedTotals*>(table.model)->flows_;
        flows.real->rhs[ModelTable::place<T>](*flows.real, slope, t, x, parameters, scratch);
        T* const change = static_cast<T*>(slope);
        std::fill_n(change + flows.real->compartments.size(), flows.totals.size(), T(0));
        flows.for_each(*static_cast<const T*>(t), static_cast<const T*>(x),
                       static_cast<const T*>(parameters), [&](const IndexedFlow<T>& flow) {
                           if (const std::size_t i = flows.total_of(flow.name);
                               i != no_compartment) {
                               change[i] = change[i] + flow.amount;
                           }
                       });
    }

    [[nodiscard]] ErasedState extended(const ErasedState& state, double each) const {
        const auto entry = [&](std::size_t i) {
            return i < state.flat.size() ? state.flat[i] : each;
        };
        return {{Buffer<double>::generate(table_.compartments.size(), entry),
                 table_.compartments.data()}};
    }

    FlowTable flows_;
    ModelTable table_;
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/compartment_finder.hpp>
#include <odelith/core/flows.hpp>
#include <odelith/network/flow_network.hpp>

#include <cstddef>
#include <map>
#include <tuple>
#include <vector>

namespace odelith::detail {

/// The distinct flows of a model, in the order in which it first gives them.
class FlowList {
    using Flow = FlowNetwork::Flow;

  public:
    /// Calls `visit(position in the list, amount)` for each flow at this point.
    template <class M, class T, class State, class Parameters, class Visit>
    void gather(const M& model, const T& t, const State& x, const Parameters& p,
                const Visit& visit) {
        const CompartmentFinder<State> finder(x);
        const auto locate = [&](const FlowName& name, const auto& end,
                                std::vector<std::size_t>& indices) {
            indices.clear();
            for (const T* const compartment : end) {
                indices.push_back(index_in(finder, name, compartment));
            }
        };
        next_ = 0;
        for_each_flow(model, t, x, p,
                      [&](const FlowName& name, const auto& from, const auto& to, const T& amount) {
                          locate(name, from, given_.inputs);
                          locate(name, to, given_.outputs);
                          visit(place_given(name), amount);
                      });
    }

    [[nodiscard]] const std::vector<Flow>& flows() const { return flows_; }

  private:
    struct Before {
        bool operator()(const Flow& a, const Flow& b) const {
            return std::tie(a.inputs, a.outputs, a.name, a.between_stages) <
                   std::tie(b.inputs, b.outputs, b.name, b.between_stages);
        }
    };

    std::size_t place_given(const FlowName& name) {
        given_.name = name.text;
        given_.between_stages = name.between_stages;
        // Most models give the same flows in the same order each time, which needs no search.
        if (next_ == flows_.size() || flows_[next_] != given_) {
            const auto [entry, is_new] = places_.try_emplace(given_, flows_.size());
            if (is_new) {
                flows_.push_back(given_);
            }
            next_ = entry->second;
        }
        return next_++;
    }

    std::vector<Flow> flows_;
    std::map<Flow, std::size_t, Before> places_;
    Flow given_;
    std::size_t next_ = 0;
};

} // namespace odelith::detail

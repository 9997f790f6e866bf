#pragma once

#include <odelith/core/error.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace odelith {

/// A model's compartments and the flows between them, without the amounts.
struct FlowNetwork {
    struct Flow {
        std::string name{};
        /// Positions in `compartments`, each as often as one unit of the flow takes or gives it.
        /// There is none for `outside`.
        std::vector<std::size_t> inputs{};
        std::vector<std::size_t> outputs{};
        bool between_stages = false; ///< From one stage of a waiting time to the next.

        friend bool operator==(const Flow&, const Flow&) = default;
    };

    std::vector<std::string> compartments{}; ///< In flattened order.
    std::vector<bool> infected{};            ///< For each compartment.
    std::vector<Flow> flows{};

    friend bool operator==(const FlowNetwork&, const FlowNetwork&) = default;
};

namespace detail {

/// A network may have been made or changed by hand.
inline void check_network(const FlowNetwork& network) {
    const std::size_t count = network.compartments.size();
    if (!network.infected.empty() && network.infected.size() != count) {
        raise(ErrorCode::invalid_input,
              "the network has {} compartments, but `infected` has {} entries", count,
              network.infected.size());
    }
    for (const FlowNetwork::Flow& flow : network.flows) {
        for (const auto* const end : {&flow.inputs, &flow.outputs}) {
            for (const std::size_t compartment : *end) {
                if (compartment >= count) {
                    raise(ErrorCode::invalid_input,
                          "the flow \"{}\" has the compartment {}, but the network has only {}, "
                          "counted from 0",
                          flow.name, compartment, count);
                }
            }
        }
    }
}

/// What one unit of a flow adds to each of its compartments: a column of the stoichiometry.
inline std::map<std::size_t, std::int64_t> net_change(const FlowNetwork::Flow& flow) {
    std::map<std::size_t, std::int64_t> change;
    for (const std::size_t compartment : flow.inputs) {
        --change[compartment];
    }
    for (const std::size_t compartment : flow.outputs) {
        ++change[compartment];
    }
    std::erase_if(change, [](const auto& entry) { return entry.second == 0; });
    return change;
}

} // namespace detail
} // namespace odelith

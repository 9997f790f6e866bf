#pragma once

#include <odelith/network/flow_network.hpp>

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace odelith::detail {

/// The boxes of a diagram, and which of them each compartment is in.
struct DiagramBoxes {
    struct Box {
        std::string label{};
        bool infected = false;
        std::size_t members = 0;
    };

    std::vector<Box> all;
    std::vector<std::size_t> of_compartment;
};

/// A name such as `towns[3].I`, as the pattern `towns[].I` and the index 3.
struct IndexedName {
    std::string pattern;
    std::vector<std::string> indices;

    explicit IndexedName(std::string_view name) {
        bool inside = false;
        for (const char c : name) {
            inside = inside && c != ']';
            (inside ? indices.back() : pattern) += c;
            if (c == '[' && !inside) {
                inside = true;
                indices.emplace_back();
            }
        }
    }

    /// Raises each index to that of another name of the same pattern.
    void extend_to(const IndexedName& other) {
        for (std::size_t k = 0; k < indices.size(); ++k) {
            const std::string& index = other.indices[k];
            if (index.size() == indices[k].size() ? index > indices[k]
                                                  : index.size() > indices[k].size()) {
                indices[k] = index;
            }
        }
    }

    /// Such as `towns[0..99].I`.
    [[nodiscard]] std::string range_to(const IndexedName& last) const {
        std::string text;
        std::size_t k = 0;
        for (const char c : pattern) {
            text += c;
            if (c == '[') {
                text += indices[k] + (indices[k] == last.indices[k] ? "" : ".." + last.indices[k]);
                ++k;
            }
        }
        return text;
    }
};

inline DiagramBoxes diagram_boxes(const FlowNetwork& network, bool merge_elements) {
    DiagramBoxes boxes;
    std::map<std::string, std::size_t> by_pattern;
    std::vector<IndexedName> lasts;
    for (std::size_t i = 0; i < network.compartments.size(); ++i) {
        const IndexedName name(network.compartments[i]);
        const std::size_t place =
            merge_elements ? by_pattern.try_emplace(name.pattern, boxes.all.size()).first->second
                           : i;
        if (place == boxes.all.size()) {
            boxes.all.push_back({.label = network.compartments[i]});
            lasts.push_back(name);
        }
        DiagramBoxes::Box& box = boxes.all[place];
        box.infected = box.infected || (!network.infected.empty() && network.infected[i]);
        ++box.members;
        lasts[place].extend_to(name);
        boxes.of_compartment.push_back(place);
    }
    for (std::size_t k = 0; k < lasts.size(); ++k) {
        boxes.all[k].label = IndexedName(boxes.all[k].label).range_to(lasts[k]);
    }
    return boxes;
}

} // namespace odelith::detail

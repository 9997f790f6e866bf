#pragma once

#include <odelith/methods/sparse/pattern.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The columns in the order in which a depth-first search finishes with them.
template <class = void>
IndexList finishing_order(const Pattern& pattern) {
    IndexList order;
    IndexList seen(pattern.row_count);
    std::vector<std::pair<SparseIndex, std::size_t>> path; // each with its next entry
    const auto enter = [&](SparseIndex j) {
        if (std::exchange(seen[j], 1U) == 0) {
            path.emplace_back(j, pattern.begin(j));
        }
    };
    for (SparseIndex root = 0; root < pattern.row_count; ++root) {
        enter(root);
        while (!path.empty()) {
            if (auto& [j, next] = path.back(); next < pattern.end(j)) {
                enter(pattern.rows[next++]);
            } else {
                order.push_back(j);
                path.pop_back();
            }
        }
    }
    return order;
}

/// A number for each column of a square pattern, which is the same for those that lead to each
/// other. This is Kosaraju's algorithm.
template <class = void>
IndexList strong_components(const Pattern& pattern) {
    const Pattern reversed = transposed(pattern);
    const IndexList order = finishing_order(pattern);
    IndexList component(pattern.row_count, no_index);
    IndexList waiting;
    for (std::size_t k = order.size(); k-- > 0;) {
        waiting.push_back(order[k]);
        while (!waiting.empty()) {
            const SparseIndex j = waiting.back();
            waiting.pop_back();
            if (component[j] == no_index) {
                component[j] = order[k];
                waiting.insert(waiting.end(), reversed.column(j).begin(), reversed.column(j).end());
            }
        }
    }
    return component;
}

} // namespace odelith::detail

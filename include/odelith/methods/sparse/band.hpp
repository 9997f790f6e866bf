#pragma once

#include <odelith/methods/sparse/pattern.hpp>

#include <cstddef>
#include <optional>

namespace odelith::detail {

/// In a wider band, the sparse LU is as fast.
inline constexpr std::size_t widest_band = 4;

/// An order of the unknowns that puts every entry close to the diagonal.
struct Band {
    IndexList order{};
    std::size_t width = 0; ///< On each side of the diagonal: 1, 2 or 4.
    IndexList places{};    ///< Of each entry of the pattern, when the band is stored row by row.
};

/// Adds all that can be reached from `start` to `order`, nearest first, and of equals those with
/// fewer neighbours first (Cuthill and McKee 1969).
template <class = void>
void add_by_distance(IndexList& order, IndexList& position, const Pattern& graph,
                     SparseIndex start) {
    std::size_t next = order.size();
    position[start] = sparse_index(next);
    order.push_back(start);
    for (; next < order.size(); ++next) {
        for (std::size_t degree = 1; degree <= (2 * widest_band) + 1; ++degree) {
            for (const SparseIndex i : graph.column(order[next])) {
                if (position[i] == no_index && graph.column(i).size() == degree) {
                    position[i] = sparse_index(order.size());
                    order.push_back(i);
                }
            }
        }
    }
}

template <class = void>
std::optional<Band> narrow_band(const Pattern& pattern) {
    const std::size_t size = pattern.row_count;
    const Pattern graph = united(pattern, transposed(pattern));
    for (std::size_t j = 0; j < size; ++j) {
        if (graph.column(j).size() > (2 * widest_band) + 1) {
            return std::nullopt;
        }
    }
    Band band{.width = 1};
    IndexList position(size, no_index);
    for (SparseIndex j = 0; j < size; ++j) {
        if (position[j] == no_index) {
            // The unknown that is reached last lies at one end.
            const std::size_t before = band.order.size();
            add_by_distance(band.order, position, graph, j);
            const SparseIndex end = band.order.back();
            for (; band.order.size() > before; band.order.pop_back()) {
                position[band.order.back()] = no_index;
            }
            add_by_distance(band.order, position, graph, end);
        }
    }
    for (std::size_t j = 0; j < size; ++j) {
        for (const SparseIndex i : graph.column(j)) {
            while (position[i] > position[j] + band.width) {
                band.width *= 2;
            }
        }
    }
    if (band.width > widest_band) {
        return std::nullopt;
    }
    for (std::size_t j = 0; j < size; ++j) {
        for (const SparseIndex i : pattern.column(j)) {
            band.places.push_back(
                sparse_index((2 * band.width * position[i]) + band.width + position[j]));
        }
    }
    return band;
}

} // namespace odelith::detail

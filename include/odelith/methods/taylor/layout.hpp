#pragma once

#include <odelith/scalars/tape.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace odelith::detail {

/// What is known at compile time of each node's Taylor series, up to the power `order`.
template <std::size_t Nodes>
struct SeriesLayout {
    /// Later coefficients are 0, and are neither computed nor read.
    std::array<std::size_t, Nodes> degree{};
    /// Only the factors of a product need their earlier coefficients; the rest keep the latest.
    std::array<bool, Nodes> keeps_all{};
    std::array<std::size_t, Nodes> offset{};
    std::size_t size = 0;
    std::size_t operations = 0; ///< Roughly, for the whole series.
    bool has_time = false;

    constexpr SeriesLayout(const std::array<Node, Nodes>& nodes, std::size_t order) {
        std::array<bool, Nodes> is_time{};
        for (std::size_t i = 0; i < Nodes; ++i) {
            const Node& node = nodes[i];
            degree[i] = std::min(degree_of(node, order), order);
            const bool convolves = node.op == Op::multiply
                                       ? degree[node.a] > 0 && degree[node.b] > 0
                                       : node.op == Op::divide || node.op >= Op::exp;
            if (convolves) {
                keeps_all[node.op == Op::divide ? i : node.a] = keeps_all[node.b] = true;
            }
            operations += degree[i] * (convolves ? order / 2 : 1);
            is_time[i] = node.op == Op::time;
            has_time = has_time || (node.op > Op::constant && (is_time[node.a] || is_time[node.b]));
        }
        for (std::size_t i = 0; i < Nodes; ++i) {
            offset[i] = size;
            size += keeps_all[i] ? degree[i] + 1 : 1;
        }
    }

  private:
    [[nodiscard]] constexpr std::size_t degree_of(const Node& node, std::size_t order) const {
        switch (node.op) {
        case Op::constant:
        case Op::reciprocal:
            return 0;
        case Op::time:
            return 1;
        case Op::negate:
            return degree[node.a];
        case Op::add:
        case Op::subtract:
        case Op::choose:
            return std::max(degree[node.a], degree[node.b]);
        case Op::multiply:
            return degree[node.a] + degree[node.b];
        default:
            return order;
        }
    }
};

} // namespace odelith::detail

#pragma once

#include <odelith/scalars/tape.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace odelith::detail {

/// These recurrences read the function's own earlier coefficients, and not its derivative's.
constexpr bool recurs_on_itself(Op op) { return op == Op::log || op == Op::sqrt || op == Op::pow; }

/// What is known at compile time of each node's Taylor series, up to the power `order`.
template <std::size_t Nodes>
struct SeriesLayout {
    /// Later coefficients are 0 or of no use, and are neither computed nor read.
    std::array<std::size_t, Nodes> degree{};
    /// Only the factors of a product need their earlier coefficients; the rest keep the latest.
    std::array<bool, Nodes> keeps_all{};
    /// Roughly, how long a coefficient comes after those of the state; 0 if it needs none of them.
    std::array<std::size_t, Nodes> delay{};
    std::array<std::size_t, Nodes> offset{};
    std::size_t size = 0;
    std::size_t operations = 0; ///< Roughly, for the whole series.

    template <class Slopes>
    constexpr SeriesLayout(const std::array<Node, Nodes>& nodes, const Slopes& slopes,
                           std::size_t order) {
        const std::array<bool, Nodes> needed = needed_series(nodes, slopes);
        for (std::size_t i = 0; i < Nodes; ++i) {
            if (needed[i]) {
                degree[i] = std::min(degree_of(nodes[i], order), order);
                const bool convolves = keep_factors(nodes[i], i);
                operations += degree[i] * (convolves ? order / 2 : 1);
                delay[i] = delay_of(nodes[i], convolves);
            }
        }
        for (std::size_t i = 0; i < Nodes; ++i) {
            offset[i] = size;
            size += keeps_all[i] ? degree[i] + 1 : 1;
        }
    }

  private:
    /// The nodes of which the slopes need more than the value.
    template <class Slopes>
    static constexpr std::array<bool, Nodes> needed_series(const std::array<Node, Nodes>& nodes,
                                                           const Slopes& slopes) {
        std::array<bool, Nodes> needed{};
        std::array<std::size_t, Nodes> waiting{};
        std::size_t count = 0;
        const auto need = [&](std::size_t i) {
            if (!needed[i]) {
                needed[waiting[count++] = i] = true;
            }
        };
        for (const std::size_t slope : slopes) {
            need(slope);
        }
        for (std::size_t next = 0; next < count; ++next) {
            const Node& node = nodes[waiting[next]];
            if (node.op > Op::constant) {
                need(node.a);
            }
            if (is_binary(node.op) || (node.op >= Op::exp && !recurs_on_itself(node.op))) {
                need(node.b);
            }
        }
        return needed;
    }

    /// False if the node is no convolution.
    constexpr bool keep_factors(const Node& node, std::size_t i) {
        const bool convolves = node.op == Op::multiply
                                   ? degree[node.a] > 0 && degree[node.b] > 0
                                   : node.op == Op::divide || node.op >= Op::exp;
        if (convolves) {
            keeps_all[node.op == Op::divide ? i : node.a] = true;
            keeps_all[recurs_on_itself(node.op) ? i : node.b] = true;
        }
        return convolves;
    }

    [[nodiscard]] constexpr std::size_t delay_of(const Node& node, bool convolves) const {
        if (node.op <= Op::constant) {
            return node.op == Op::state ? 1 : 0;
        }
        const std::size_t latest = std::max(delay[node.a], is_binary(node.op) ? delay[node.b] : 0);
        return latest == 0 ? 0 : latest + (convolves ? 3 : 1);
    }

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

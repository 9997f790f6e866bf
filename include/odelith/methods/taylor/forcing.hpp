#pragma once

#include <odelith/scalars/tape.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace odelith::detail {

/// Whether the time could bring a pulse of which a series of this order shows no sign. It cannot
/// if, for a fixed state, each slope is a sum of a few sinusoids, as under seasonal forcing: m of
/// them solve a linear equation of order 2m + 1, so their first terms determine all the rest.
template <std::size_t Nodes, class Slopes>
constexpr bool may_hide_pulse(const std::array<Node, Nodes>& nodes, const Slopes& slopes,
                              std::size_t order) {
    const std::size_t too_many = (order < 8 ? 0 : order / 4) + 1;
    std::array<std::size_t, Nodes> sinusoids{}; // at most; any other form counts as too many
    std::array<bool, Nodes> linear_in_time{};   // with no state in it
    for (std::size_t i = 0; i < Nodes; ++i) {
        const Node& node = nodes[i];
        if (node.op <= Op::constant) {
            sinusoids[i] = node.op == Op::time ? too_many : 0;
            linear_in_time[i] = node.op != Op::state;
            continue;
        }
        const std::size_t a = sinusoids[node.a];
        const std::size_t b = is_binary(node.op) ? sinusoids[node.b] : 0;
        const bool linear =
            linear_in_time[node.a] && (!is_binary(node.op) || linear_in_time[node.b]);
        std::size_t count = a + b == 0 ? 0 : too_many;
        if (node.op == Op::multiply) {
            count = a + b + (2 * a * b);
            linear_in_time[i] = linear && a * b == 0;
        } else if (node.op <= Op::negate || node.op == Op::choose) {
            count = a + b;
            linear_in_time[i] = linear;
        } else if (node.op == Op::divide && b == 0) {
            count = a;
        } else if ((node.op == Op::sin || node.op == Op::cos) && linear) {
            count = 1;
        }
        sinusoids[i] = std::min(count, too_many);
    }
    return std::any_of(slopes.begin(), slopes.end(),
                       [&](std::size_t slope) { return sinusoids[slope] == too_many; });
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/flow.hpp>

#include <cstddef>

// What one unit of a flow changes. An input that it gives back does not count.
namespace odelith::detail {

/// How often the compartment is in the end.
template <class T, std::size_t Count>
constexpr int multiplicity(const FlowEnd<T, Count>& end, const T* compartment) {
    int found = 0;
    for (const T* const each : end) {
        found += each == compartment ? 1 : 0;
    }
    return found;
}

/// Calls `visit(compartment, gain)` once for each compartment that gains. With the ends exchanged,
/// it visits those that lose.
template <class T, std::size_t Inputs, std::size_t Outputs, class Visit>
constexpr void for_each_gain(const FlowEnd<T, Inputs>& from, const FlowEnd<T, Outputs>& to,
                             const Visit& visit) {
    for (std::size_t i = 0; i != Outputs; ++i) {
        bool is_first = true;
        for (std::size_t j = 0; j != i; ++j) {
            is_first = is_first && to[j] != to[i];
        }
        if (const int gain = multiplicity(to, to[i]) - multiplicity(from, to[i]);
            is_first && gain > 0) {
            visit(to[i], gain);
        }
    }
}

/// Calls `visit(compartment, change)` once for each compartment that loses or gains.
template <class T, std::size_t Inputs, std::size_t Outputs, class Visit>
constexpr void for_each_change(const FlowEnd<T, Inputs>& from, const FlowEnd<T, Outputs>& to,
                               const Visit& visit) {
    for_each_gain(to, from, [&](const T* compartment, int loss) { visit(compartment, -loss); });
    for_each_gain(from, to, visit);
}

template <class T>
struct Consumed {
    int count = 0;
    const T* source = nullptr; ///< One of those that are used up.
};

template <class T, std::size_t Inputs, std::size_t Outputs>
constexpr Consumed<T> consumed_by(const FlowEnd<T, Inputs>& from, const FlowEnd<T, Outputs>& to) {
    Consumed<T> consumed;
    for_each_gain(to, from, [&](const T* compartment, int loss) {
        consumed = {consumed.count + loss, compartment};
    });
    return consumed;
}

} // namespace odelith::detail

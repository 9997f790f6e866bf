#pragma once

#include <odelith/core/flow.hpp>

#include <cstddef>
#include <type_traits>

// What one unit of a flow changes. An input that it gives back does not count.
namespace odelith::detail {

/// How often the compartment is in the end.
template <AnyFlowEnd End, class T>
constexpr int multiplicity(const End& end, const T* compartment) {
    int found = 0;
    for (const T* const each : end) {
        found += each == compartment ? 1 : 0;
    }
    return found;
}

/// Calls `visit(compartment, gain)` once for each compartment that gains. With the ends exchanged,
/// it visits those that lose.
template <AnyFlowEnd From, AnyFlowEnd To, class Visit>
constexpr void for_each_gain(const From& from, const To& to, const Visit& visit) {
    for (std::size_t i = 0; i != to.size(); ++i) {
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
template <AnyFlowEnd From, AnyFlowEnd To, class Visit>
constexpr void for_each_change(const From& from, const To& to, const Visit& visit) {
    for_each_gain(to, from, [&](const auto* compartment, int loss) { visit(compartment, -loss); });
    for_each_gain(from, to, visit);
}

template <class T>
struct Consumed {
    int count = 0;
    const T* source = nullptr; ///< One of those that are used up.
};

template <AnyFlowEnd From, AnyFlowEnd To,
          class T = std::remove_const_t<std::remove_pointer_t<typename From::value_type>>>
constexpr Consumed<T> consumed_by(const From& from, const To& to) {
    Consumed<T> consumed;
    for_each_gain(to, from, [&](const T* compartment, int loss) {
        consumed = {consumed.count + loss, compartment};
    });
    return consumed;
}

} // namespace odelith::detail

#pragma once

#include <odelith/methods/coefficient.hpp>

#include <array>
#include <cstddef>

namespace odelith {

/// A Butcher tableau. Entries that are left out are zero.
template <std::size_t Stages>
struct Tableau {
    static constexpr std::size_t stages = Stages;

    // NOLINTBEGIN(*-avoid-c-arrays): std::array would need a further pair of braces on each row
    Coefficient c[Stages]{};
    Coefficient a[Stages][Stages]{};
    Coefficient b[Stages]{};
    // NOLINTEND(*-avoid-c-arrays)

    /// The order claimed, which must be the true one. Left at 0, nothing is claimed.
    int order = 0;
};

namespace detail {

template <const auto& Tab>
inline constexpr auto nodes = std::to_array(Tab.c);

template <const auto& Tab, std::size_t Stage>
inline constexpr auto stage_weights = std::to_array(Tab.a[Stage]);

template <const auto& Tab>
inline constexpr auto step_weights = std::to_array(Tab.b);

template <class Tab>
constexpr bool is_explicit(const Tab& tableau) {
    for (std::size_t i = 0; i < Tab::stages; ++i) {
        for (std::size_t j = i; j < Tab::stages; ++j) {
            if (!tableau.a[i][j].is_zero()) {
                return false;
            }
        }
    }
    return true;
}

template <class Tab>
constexpr bool nodes_are_row_sums(const Tab& tableau) {
    for (std::size_t i = 0; i < Tab::stages; ++i) {
        long double sum = 0;
        long double size = 0;
        for (const Coefficient& entry : tableau.a[i]) {
            sum += entry.as<long double>();
            size += magnitude(entry.as<long double>());
        }
        if (!sums_to(sum, tableau.c[i].template as<long double>(), size)) {
            return false;
        }
    }
    return true;
}

} // namespace detail
} // namespace odelith

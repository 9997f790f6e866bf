#pragma once

#include <odelith/core/scalar.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

// What the steppers know of an implicit tableau at compile time.
namespace odelith::detail {

/// A weight that is derived from a tableau. It only steers Newton's method, so that its rounding
/// does not show in a result.
struct DerivedWeight {
    long double value = 0;

    [[nodiscard]] constexpr bool is_zero() const { return value == 0; }

    template <Real T>
    [[nodiscard]] constexpr T as() const {
        return static_cast<T>(value);
    }
};

/// The stages before `first`, and from `last` on, are explicit.
struct ImplicitRange {
    std::size_t first = 0;
    std::size_t last = 0;
    bool is_coupled = false; ///< Whether a stage needs a later one.
};

template <class Tab>
constexpr ImplicitRange find_implicit_range(const Tab& tableau) {
    ImplicitRange range{.first = Tab::stages};
    for (std::size_t i = 0; i < Tab::stages; ++i) {
        for (std::size_t j = i; j < Tab::stages; ++j) {
            if (!tableau.a[i][j].is_zero()) {
                range = {std::min(range.first, i), std::max(range.last, j + 1),
                         range.is_coupled || j > i};
            }
        }
    }
    return range;
}

template <const auto& Tab>
inline constexpr ImplicitRange implicit_range = find_implicit_range(Tab);

/// Whether a step ends on an implicit stage, which puts fast compartments on their slow course.
template <class Tab>
constexpr bool is_stiffly_accurate(const Tab& tableau) {
    const ImplicitRange range = find_implicit_range(tableau);
    const std::size_t end = end_stage(tableau);
    return end >= range.first && end < range.last &&
           (range.is_coupled || !tableau.a[end][end].is_zero());
}

/// Numbers the values that are not 0, with one number for those that can share their factors.
template <std::size_t Size>
struct FactorSlots {
    std::array<std::size_t, Size> of{};
    std::size_t count = 0;

    constexpr explicit FactorSlots(const std::array<DerivedWeight, Size>& values) {
        for (std::size_t i = 0; i < Size; ++i) {
            std::size_t j = 0;
            while (magnitude(values[j].value - values[i].value) >
                   1e-4L * magnitude(values[i].value)) {
                ++j;
            }
            if (!values[i].is_zero()) {
                of[i] = j < i ? of[j] : count++;
            }
        }
    }
};

/// A row of `a`, with zeros but in the columns from `First` up to `Last`.
template <const auto& Tab, std::size_t Stage, std::size_t First, std::size_t Last>
inline constexpr auto part_of_row = [] {
    std::array<Coefficient, Tab.stages> row{};
    row.fill(0);
    for (std::size_t j = First; j != Last; ++j) {
        row[j] = Tab.a[Stage][j];
    }
    return row;
}();

} // namespace odelith::detail

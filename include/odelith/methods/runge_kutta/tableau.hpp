#pragma once

#include <odelith/methods/coefficient.hpp>
#include <odelith/methods/runge_kutta/order_conditions.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <iterator>
#include <type_traits>

namespace odelith {

/// A Butcher tableau. Entries that are left out are zero. One on or above the diagonal of `a` makes
/// the method implicit.
template <std::size_t Stages, std::size_t DenseRows = 0>
struct Tableau {
    static constexpr std::size_t stages = Stages;
    static constexpr std::size_t dense_rows = DenseRows;

    // NOLINTBEGIN(*-avoid-c-arrays): std::array would need a further pair of braces on each row
    Coefficient c[Stages]{};
    Coefficient a[Stages][Stages]{};
    Coefficient b[Stages]{};

    /// The order claimed, which must be the true one. Left at 0, nothing is claimed.
    int order = 0;

    /// The weights of a second method. Its distance from the first estimates the error.
    Coefficient embedded[Stages]{};

    /// The weights of a third, of lower order still, which sharpens that estimate.
    Coefficient coarse[Stages]{};

    /// Dense output: at the share s of a step, Hermite's cubic plus s^2 (1 - s)^2 h times
    /// d0 + s (d1 + (1 - s) (d2 + ...)), where each d is the slopes weighted by a row.
    Coefficient dense[DenseRows > 0 ? DenseRows : 1][Stages]{};
    // NOLINTEND(*-avoid-c-arrays)
};

namespace detail {

template <const auto& Tab>
inline constexpr auto nodes = std::to_array(Tab.c);

template <const auto& Tab, std::size_t Stage>
inline constexpr auto stage_weights = std::to_array(Tab.a[Stage]);

template <const auto& Tab>
inline constexpr auto step_weights = std::to_array(Tab.b);

template <const auto& Tab>
inline constexpr auto embedded_weights = std::to_array(Tab.embedded);

template <const auto& Tab>
inline constexpr auto coarse_weights = std::to_array(Tab.coarse);

template <const auto& Tab, std::size_t Row>
inline constexpr auto dense_weights = std::to_array(Tab.dense[Row]);

/// One coefficient less another, with no rounding before the scalar's own.
struct Gap {
    Coefficient from;
    Coefficient less;

    [[nodiscard]] constexpr bool is_zero() const { return from == less; }

    template <Real T>
    [[nodiscard]] constexpr T as() const {
        using Wide = std::conditional_t<std::floating_point<T>, long double, T>;
        return static_cast<T>(Wide(from.as<Wide>() - less.as<Wide>()));
    }
};

template <std::size_t Stages>
constexpr std::array<Gap, Stages> gaps(const std::array<Coefficient, Stages>& from,
                                       const std::array<Coefficient, Stages>& less) {
    std::array<Gap, Stages> result{};
    for (std::size_t i = 0; i < Stages; ++i) {
        result[i] = {from[i], less[i]};
    }
    return result;
}

template <const auto& Tab>
inline constexpr auto embedded_gap = gaps(step_weights<Tab>, embedded_weights<Tab>);

template <const auto& Tab>
inline constexpr auto coarse_gap = gaps(step_weights<Tab>, coarse_weights<Tab>);

template <class Row>
constexpr bool is_given(const Row& row) {
    return !std::all_of(std::begin(row), std::end(row),
                        [](const Coefficient& entry) { return entry.is_zero(); });
}

/// The stage that is the slope at the end of the step, or else the number of stages.
template <class Tab>
constexpr std::size_t end_stage(const Tab& tableau) {
    std::size_t i = 0;
    while (i < Tab::stages &&
           !std::equal(std::begin(tableau.b), std::end(tableau.b), std::begin(tableau.a[i]))) {
        ++i;
    }
    return i;
}

/// The relative error of the least precise coefficient that a step uses.
template <class Tab>
constexpr long double tableau_resolution(const Tab& tableau) {
    long double worst = 0;
    for (std::size_t i = 0; i < Tab::stages; ++i) {
        worst = std::max(worst, tableau.b[i].resolution());
        for (const Coefficient& entry : tableau.a[i]) {
            worst = std::max(worst, entry.resolution());
        }
    }
    return worst;
}

template <class Tab>
constexpr bool is_explicit(const Tab& tableau) {
    return is_explicit_matrix(tableau.a);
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

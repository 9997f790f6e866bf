#pragma once

#include <odelith/methods/coefficient.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>

namespace odelith {

// NOLINTBEGIN(*-avoid-c-arrays): as in a Tableau

/// A step of h advances the first part by a[0] h, the second by b[0] h, the first by a[1] h, and so
/// on. Entries that are left out are zero.
template <std::size_t Stages>
struct Splitting {
    static constexpr std::size_t stages = Stages;

    Coefficient a[Stages]{};
    Coefficient b[Stages]{};

    /// The order claimed with exact flows, which must be the true one. At 0, nothing is claimed.
    int order = 0;
};

/// A step of h is a Strang step of weights[0] h, then one of weights[1] h, and so on.
template <std::size_t Stages>
struct Composition {
    static constexpr std::size_t stages = Stages;

    Coefficient weights[Stages]{};
    int order = 0; ///< As in a `Splitting`.
};

// NOLINTEND(*-avoid-c-arrays)

// Either table is a row of sweeps over all the parts, which go forward and backward in turn. In
// that form, coefficients for two parts keep their order for any number of parts (McLachlan, SIAM
// J. Sci. Comput. 16, 1995).
namespace detail {

/// The share of a step that the first `sweeps` sweeps cover.
template <class T, std::size_t Stages>
constexpr T share_after(const Splitting<Stages>& table, std::size_t sweeps) {
    T sum = 0;
    for (std::size_t i = 0; 2 * i < sweeps; ++i) {
        sum += (sweeps % 2 == 1 ? table.a[i] : table.b[i]).template as<T>();
    }
    return sum;
}

template <class T, std::size_t Stages>
constexpr T share_after(const Composition<Stages>& table, std::size_t sweeps) {
    T sum = 0;
    for (std::size_t j = 0; j < sweeps; ++j) {
        sum += table.weights[j / 2].template as<T>() / 2;
    }
    return sum;
}

template <class Table>
concept SplittingTable =
    requires(const Table& table) { share_after<double>(table, Table::stages); };

/// Some sweeps' share of a step, scaled so that the last digits of a table cannot miss its end.
template <const auto& Table>
struct SweepShare {
    std::size_t first;
    std::size_t last;

    template <Real T>
    [[nodiscard]] constexpr T as() const {
        using Wide = std::conditional_t<std::floating_point<T>, long double, T>;
        return static_cast<T>(
            Wide((share_after<Wide>(Table, last) - share_after<Wide>(Table, first)) /
                 share_after<Wide>(Table, 2 * Table.stages)));
    }
};

template <const auto& Table, std::size_t First, std::size_t Last>
inline constexpr std::array sweep_shares{SweepShare<Table>{First, Last}};

/// The share of the sweeps from `First` up to `Last`, in the precision of the scalar `T`.
template <const auto& Table, std::size_t First, std::size_t Last, class T>
constexpr RealOf<T> sweep_share() {
    return weight<sweep_shares<Table, First, Last>, 0, T>();
}

/// What one part does in the sweeps from `first` up to `last`, with no other part between.
struct Substep {
    std::size_t part = 0;
    std::size_t first = 0;
    std::size_t last = 0;
    long double length = 0; ///< As a share of the step.

    /// The sweeps that the part at the other end of the row has done by then.
    [[nodiscard]] constexpr std::size_t sweeps_of_other() const {
        return first + ((part == 0) == (first % 2 == 0) ? 0 : 1);
    }
};

template <std::size_t Most>
struct Substeps {
    std::array<Substep, Most> list{};
    std::size_t count = 0;
};

template <std::size_t Parts, SplittingTable Table>
constexpr Substeps<2 * Table::stages * Parts> substeps_of(const Table& table) {
    Substeps<2 * Table::stages * Parts> found;
    for (std::size_t sweep = 0; sweep < 2 * Table::stages; ++sweep) {
        const long double length =
            share_after<long double>(table, sweep + 1) - share_after<long double>(table, sweep);
        for (std::size_t k = 0; k < Parts; ++k) {
            const std::size_t part = sweep % 2 == 0 ? k : Parts - 1 - k;
            if (found.count == 0 || found.list[found.count - 1].part != part) {
                found.list[found.count++] = {.part = part, .first = sweep};
            }
            Substep& newest = found.list[found.count - 1];
            newest.last = sweep + 1;
            newest.length += length;
            found.count -= sums_to(newest.length, 0, 4) ? 1U : 0U;
        }
    }
    return found;
}

template <const auto& Table, std::size_t Parts>
inline constexpr auto substeps = substeps_of<Parts>(Table);

} // namespace detail
} // namespace odelith

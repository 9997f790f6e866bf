#pragma once

#include <odelith/methods/stiff/chain_rule.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace odelith::detail {

/// Gaussian elimination of a pattern that is known at compile time, with its pivots on the
/// diagonal. They are ordered by Markowitz's rule: the next is the one that takes the fewest
/// operations.
template <std::size_t N>
    requires(N <= 64)
struct StaticElimination {
    using Set = std::uint64_t;
    static constexpr std::size_t size = N;

    std::array<std::uint8_t, N> order{};
    std::array<Set, N> given{};  ///< For each row, the columns that are not 0 at first,
    std::array<Set, N> filled{}; ///< and in the factors.
    std::size_t entry_count = 0; ///< Of the factors.
    std::size_t operations = 0;

    template <std::size_t Count>
    constexpr explicit StaticElimination(const std::array<JacobianEntry, Count>& entries) {
        for (const JacobianEntry& entry : entries) {
            given[entry.row] |= entry.column < N ? only(entry.column) : 0;
        }
        for (std::size_t i = 0; i < N; ++i) {
            filled[i] = given[i] | only(i);
        }
        std::array<std::size_t, N> depth{};
        Set left = ~Set{0} >> (64 - N);
        for (std::uint8_t& pivot : order) {
            pivot = cheapest(left, depth);
            left &= ~only(pivot);
            eliminate(pivot, left, depth);
        }
    }

    static constexpr Set only(std::size_t index) { return Set{1} << index; }

    /// Fuller factors are quicker in the SIMD registers of a dense solver.
    [[nodiscard]] constexpr bool pays() const { return entry_count <= 8 * N && operations <= 1000; }

  private:
    static constexpr std::size_t count(Set set) {
        return static_cast<std::size_t>(std::popcount(set));
    }

    /// Of equals, the one that waits for the shortest chain of others. Solves then overlap more.
    [[nodiscard]] constexpr std::uint8_t cheapest(Set left,
                                                  const std::array<std::size_t, N>& depth) const {
        std::array<std::size_t, N> in_column{};
        for (Set rows = left; rows != 0; rows &= rows - 1) {
            const auto i = static_cast<std::size_t>(std::countr_zero(rows));
            for (Set columns = filled[i] & left; columns != 0; columns &= columns - 1) {
                ++in_column[static_cast<std::size_t>(std::countr_zero(columns))];
            }
        }
        std::size_t best = 0;
        std::size_t least = SIZE_MAX;
        for (Set rest = left; rest != 0; rest &= rest - 1) {
            const auto k = static_cast<std::size_t>(std::countr_zero(rest));
            const std::size_t cost =
                ((in_column[k] - 1) * (count(filled[k] & left) - 1) * N) + depth[k];
            best = cost < least ? k : best;
            least = std::min(cost, least);
        }
        return static_cast<std::uint8_t>(best);
    }

    constexpr void eliminate(std::size_t pivot, Set left, std::array<std::size_t, N>& depth) {
        const Set right = filled[pivot] & left;
        entry_count += 1 + count(right);
        for (Set rest = left; rest != 0; rest &= rest - 1) {
            const auto i = static_cast<std::size_t>(std::countr_zero(rest));
            const bool below = (filled[i] & only(pivot)) != 0;
            if (below) {
                filled[i] |= right;
                ++entry_count;
                operations += count(right);
            }
            if (below || (right & only(i)) != 0) {
                depth[i] = std::max(depth[i], depth[pivot] + 1);
            }
        }
    }
};

template <class M>
inline constexpr StaticElimination<Recording<M>::size> elimination_of{jacobian_entries<M>};

} // namespace odelith::detail

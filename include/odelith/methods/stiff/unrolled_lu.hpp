#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/sparse/structure.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>
#include <odelith/methods/stiff/static_elimination.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// Solves (shift I - J) x = b by the straight code of a `StaticElimination`, for reals or lanes.
/// It keeps L, the inverse of D and U, where L and U have units on their diagonals.
template <const auto& Plan, class T>
class UnrolledLu {
    using Elimination = std::remove_cvref_t<decltype(Plan)>;
    static constexpr std::size_t size = Elimination::size;
    using X = Vector<T, size>;
    using Entries = std::array<T, Plan.entry_count>;

  public:
    /// Returns whether the pivots on the diagonal were large enough. `shift` is a `T`, or a vector
    /// with one for each row.
    template <class Shift>
    auto factor(const Shift& shift, const SquareMatrix<T, size>& jacobian) {
        const T squares = inline_all<T>(
            [&] { return decompose(shift, jacobian, std::make_index_sequence<size>{}); });
        return squares <= largest_multiplier * largest_multiplier;
    }

    [[nodiscard]] X solve(const X& b) const {
        const auto run = [&] { return substitute(b, std::make_index_sequence<size>{}); };
        if constexpr (Plan.entry_count <= 40) {
            return run();
        } else {
            return inline_all<T>(run);
        }
    }

  private:
    static constexpr bool has(std::uint64_t set, std::size_t index) {
        return (set & Elimination::only(index)) != 0;
    }

    /// The factors are stored by rows.
    static constexpr std::size_t place(std::size_t i, std::size_t j) {
        int before = std::popcount(Plan.filled[i] & (Elimination::only(j) - 1));
        for (std::size_t row = 0; row < i; ++row) {
            before += std::popcount(Plan.filled[row]);
        }
        return static_cast<std::size_t>(before);
    }

    struct Neighbour {
        std::size_t index = 0;
        std::size_t place = 0;
    };

    /// The later pivots that have an entry below the K-th one, or to its right. The last is first,
    /// so that a substitution takes in last the unknown that it has to wait for.
    template <std::size_t K, bool Below>
    static constexpr auto neighbours = [] {
        constexpr auto found = [] {
            std::pair<std::array<Neighbour, size>, std::size_t> list{};
            for (std::size_t later = size - 1; later > K; --later) {
                const std::size_t i = Plan.order[Below ? later : K];
                const std::size_t j = Plan.order[Below ? K : later];
                if (has(Plan.filled[i], j)) {
                    list.first[list.second++] = {Plan.order[later], place(i, j)};
                }
            }
            return list;
        }();
        std::array<Neighbour, found.second> exact{};
        std::copy_n(found.first.begin(), exact.size(), exact.begin());
        return exact;
    }();

    /// The places that the K-th pivot changes, for each neighbour below and each to its right.
    template <std::size_t K>
    static constexpr auto targets = [] {
        std::array<std::size_t, neighbours<K, true>.size() * neighbours<K, false>.size()> places{};
        std::size_t count = 0;
        for (const Neighbour& below : neighbours<K, true>) {
            for (const Neighbour& right : neighbours<K, false>) {
                places[count++] = place(below.index, right.index);
            }
        }
        return places;
    }();

    template <std::size_t K>
    static constexpr std::size_t pivot_place = place(Plan.order[K], Plan.order[K]);

    template <std::size_t Count, class Body>
    static void unrolled(Body body) {
#pragma GCC unroll 64
        for (std::size_t k = 0; k != Count; ++k) {
            body(k);
        }
    }

    static const T& shift_of(const T& shift, std::size_t /*row*/) {
        return shift; // NOLINT(bugprone-return-const-ref-from-parameter): it is used at once
    }
    static const T& shift_of(const X& shifts, std::size_t row) { return shifts[row]; }

    template <std::size_t K>
    static void load_row(Entries& a, const T& shift, const SquareMatrix<T, size>& jacobian) {
        constexpr std::uint64_t filled = Plan.filled[K];
        constexpr std::uint64_t given = Plan.given[K];
        constexpr std::size_t first = place(K, 0);
        std::uint64_t rest = filled;
        unrolled<std::popcount(filled)>([&](std::size_t n) {
            const auto j = static_cast<std::size_t>(std::countr_zero(rest));
            rest &= rest - 1;
            const T entry = has(given, j) ? T(-jacobian(K, j)) : T(0);
            a[first + n] = j == K ? T(shift + entry) : entry;
        });
    }

    /// Returns the sum of the squares of the multipliers.
    template <std::size_t K>
    T eliminate(Entries& a) {
        constexpr const auto& below = neighbours<K, true>;
        constexpr const auto& right = neighbours<K, false>;
        const T inverse = entries_[pivot_place<K>] = 1 / a[pivot_place<K>];
        T squares = 0;
        unrolled<below.size()>([&](std::size_t b) {
            const T multiplier = entries_[below[b].place] = a[below[b].place] * inverse;
            squares += multiplier * multiplier;
            unrolled<right.size()>([&](std::size_t r) {
                a[targets<K>[(b * right.size()) + r]] -= multiplier * a[right[r].place];
            });
        });
        unrolled<right.size()>(
            [&](std::size_t r) { entries_[right[r].place] = a[right[r].place] * inverse; });
        return squares;
    }

    template <class Shift, std::size_t... K>
    T decompose(const Shift& shift, const SquareMatrix<T, size>& jacobian,
                std::index_sequence<K...> /*pivots*/) {
        Entries a; // NOLINT(*-member-init)
        (load_row<K>(a, shift_of(shift, K), jacobian), ...);
        T squares = 0;
        ((squares += eliminate<K>(a)), ...);
        return squares;
    }

    template <std::size_t K>
    void forward(X& x) const {
        constexpr const auto& below = neighbours<K, true>;
        const T known = x[Plan.order[K]];
        unrolled<below.size()>(
            [&](std::size_t b) { x[below[b].index] -= entries_[below[b].place] * known; });
    }

    template <std::size_t K>
    void backward(X& x) const {
        constexpr const auto& right = neighbours<K, false>;
        T sum = x[Plan.order[K]] * entries_[pivot_place<K>];
        unrolled<right.size()>(
            [&](std::size_t r) { sum -= entries_[right[r].place] * x[right[r].index]; });
        x[Plan.order[K]] = sum;
    }

    template <std::size_t... K>
    [[nodiscard]] X substitute(const X& b, std::index_sequence<K...> /*pivots*/) const {
        // Entry by entry, since a copy of the whole would go through memory.
        X x; // NOLINT(*-member-init)
        unrolled<size>([&](std::size_t i) { x[i] = b[i]; });
        (forward<K>(x), ...);
        (backward<size - 1 - K>(x), ...);
        return x;
    }

    Entries entries_{};
};

} // namespace odelith::detail

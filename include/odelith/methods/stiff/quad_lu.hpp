#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/pivots.hpp>
#include <odelith/methods/stiff/quad.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// `ShiftedLu` for a small static size, four rows at a time. Each column of both factors is divided
/// by its pivot, so a solve's unknowns wait for each other through one operation only.
template <FitsQuads S, std::size_t N>
class QuadLu {
    using X = Vector<S, N>;

  public:
    template <class R, class Pivots = LargestPivots>
    [[gnu::noinline]] void factor(const X& shift, const SquareMatrix<R, N>& jacobian,
                                  Pivots /*rule*/ = {}) {
        for (std::size_t j = 0; j < N; ++j) {
            const auto take = [&](std::size_t q, std::size_t rows) {
                columns_[j][q] = Quad<S>::generate(
                    [&](std::size_t i) { return S(i < rows ? -jacobian((4 * q) + i, j) : R(0)); });
            };
            for (std::size_t q = 0; q + 1 < quads; ++q) {
                take(q, 4);
            }
            take(quads - 1, N + 4 - (4 * quads));
            // A store to one entry would stall the load of its quad.
            const Part* const unit = &only_fourth[3 - (j % 4)];
            columns_[j][j / 4].subtract(
                Quad<S>::generate([&](std::size_t i) { return S(unit[i]); }), -shift[j]);
            source_[j] = j;
        }
        each_quad([&](auto q) { eliminate<Pivots>(q); });
    }

    [[nodiscard]] X solve(const X& b) const {
        if constexpr (N <= 8) {
            return substitute(b);
        } else {
            return substitute_out_of_line(b);
        }
    }

  private:
    static constexpr std::size_t quads = (N + 3) / 4;
    using Column = std::array<Quad<S>, quads>;
    using Part = std::conditional_t<std::same_as<S, float> || std::same_as<S, Complex<float>>,
                                    float, double>;

    static constexpr std::array<Part, 7> only_fourth{0, 0, 0, 1, 0, 0, 0};
    static constexpr std::array<Part, 7> after_fourth{0, 0, 0, 0, 1, 1, 1};

    [[nodiscard]] S at(std::size_t i, std::size_t j) const { return columns_[j][i / 4][i % 4]; }

    /// The index is a constant where that is worth the time to compile.
    template <class Body>
    static void each_quad(Body body) {
        if constexpr (quads <= 6) {
            [&]<std::size_t... Q>(std::index_sequence<Q...> /*quads*/) {
                (body(std::integral_constant<std::size_t, Q>{}), ...);
            }(std::make_index_sequence<quads>{});
        } else {
            for (std::size_t q = 0; q < quads; ++q) {
                body(q);
            }
        }
    }

    /// Gaussian elimination with partial pivoting, by the columns whose pivots are in this quad.
    template <class Pivots, class Index>
    void eliminate(Index own) {
        for (std::size_t k = 4 * own; k < std::min(N, (4 * own) + 4); ++k) {
            const auto entry = [this](std::size_t i, std::size_t j) { return at(i, j); };
            if (!Pivots::keeps_diagonal(entry, k, N) && needs_swap(k)) {
                swap_in_largest(k);
            }
            const S inverse = S(1) / at(k, k);
            inverse_pivots_[k] = inverse;
            for (Quad<S>& quad : columns_[k]) {
                quad.scale(inverse);
            }
            Quad<S> below = columns_[k][own];
            below.mask(&after_fourth[3 - (k % 4)]);
            for (std::size_t j = k + 1; j < N; ++j) {
                // Most compartments do not meet, so most columns need nothing.
                if (const S above = columns_[j][own][k % 4]; above != S(0)) {
                    columns_[j][own].subtract(below, above);
                    for (std::size_t q = own + 1; q < quads; ++q) {
                        columns_[j][q].subtract(columns_[k][q], above);
                    }
                }
            }
        }
    }

    /// A branch, so that the division need not wait for the search.
    [[nodiscard]] bool needs_swap(std::size_t k) const {
        using std::abs;
        const Part own = abs(at(k, k));
        for (std::size_t i = k + 1; i < N; ++i) {
            if (abs(at(i, k)) > own) {
                return true;
            }
        }
        return false;
    }

    [[gnu::noinline]] void swap_in_largest(std::size_t k) {
        using std::abs;
        std::size_t best = k;
        Part largest = 0;
        for (std::size_t i = k; i < N; ++i) {
            if (const Part size = abs(at(i, k)); size > largest) {
                largest = size;
                best = i;
            }
        }
        std::swap(source_[k], source_[best]);
        for (Column& column : columns_) {
            const S upper = column[k / 4][k % 4];
            column[k / 4].set(k % 4, column[best / 4][best % 4]);
            column[best / 4].set(best % 4, upper);
        }
    }

    [[nodiscard, gnu::noinline, gnu::flatten]] X substitute_out_of_line(const X& b) const {
        return substitute(b);
    }

    [[nodiscard]] X substitute(const X& b) const {
        X x; // NOLINT(*-member-init)
        each_quad([&](auto q) {
            substitute_quad<true>(x, q, [&](std::size_t i) { return b[source_[i]]; });
        });
        each_quad(
            [&](auto q) { substitute_quad<false>(x, q, [&](std::size_t i) { return x[i]; }); });
        return X::generate([&](std::size_t i) { return x[i] * inverse_pivots_[i]; });
    }

    static bool exists(std::size_t row) { return N % 4 == 0 || row < N; }

    template <bool Down>
    static std::size_t nth(std::size_t n, std::size_t count) {
        return Down ? n : count - 1 - n;
    }

    /// Calls `body(column, place)` for those whose pivots are in the quad `q`.
    template <bool Down, class Body>
    static void each_column(std::size_t q, Body body) {
#pragma GCC unroll 4
        for (std::size_t n = 0; n < 4; ++n) {
            if (const std::size_t place = nth<Down>(n, 4); exists((4 * q) + place)) {
                body((4 * q) + place, place);
            }
        }
    }

    /// Solves for one quad, with the lower factor downward or the upper one upward. `done` quads
    /// came before it.
    template <bool Down, class Index, class Known>
    void substitute_quad(X& x, Index done, const Known& known) const {
        const std::size_t q = nth<Down>(done, quads);
        auto own = Vector<S, 4>::generate(
            [&](std::size_t i) { return exists((4 * q) + i) ? known((4 * q) + i) : S(0); });
        const auto take_out = [&](std::size_t j, std::size_t first, std::size_t end) {
#pragma GCC unroll 4
            for (std::size_t i = 0; i < 4; ++i) {
                if (i >= first && i < end) {
                    own[i] -= columns_[j][q][i] * x[j];
                }
            }
        };
        // The newest reals would take too long to get into a register and out again.
        constexpr std::size_t newest = Vectorisable<S> ? 1 : 0;
        if (done > newest) {
            auto sum = Quad<S>::generate([&](std::size_t i) { return own[i]; });
            for (std::size_t n = 0; n + newest < done; ++n) {
                each_column<Down>(nth<Down>(n, quads), [&](std::size_t j, std::size_t /*place*/) {
                    sum.subtract(columns_[j][q], x[j]);
                });
            }
            own = Vector<S, 4>::generate([&](std::size_t i) { return sum[i]; });
        }
        if (newest > 0 && done > 0) {
            each_column<Down>(nth<Down>(done - 1, quads),
                              [&](std::size_t j, std::size_t /*place*/) { take_out(j, 0, 4); });
        }
        each_column<Down>(q, [&](std::size_t j, std::size_t place) {
            x[j] = own[place];
            take_out(j, Down ? place + 1 : 0, Down ? 4 : place);
        });
    }

    std::array<Column, N> columns_{};
    X inverse_pivots_{};
    Vector<std::size_t, N> source_{}; ///< The row of the matrix that each row came from.
};

} // namespace odelith::detail

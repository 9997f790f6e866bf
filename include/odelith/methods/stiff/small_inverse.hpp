#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/sparse/structure.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>
#include <odelith/platform/register.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>

namespace odelith::detail {

// NOLINTBEGIN(*-avoid-c-arrays): a template argument would drop a register's attribute

/// The inverse of diag(shift) - J for a few compartments, by columns in SIMD registers. Newton's
/// method solves many times in a row, and a substitution is one long chain of operations. A product
/// with the inverse takes a third of its time.
template <class T, std::size_t N>
class SmallInverse {
    using X = Vector<T, N>;
    static constexpr std::size_t width = std::min<std::size_t>(register_bytes / sizeof(T), 8);
    static constexpr std::size_t parts = (N + width - 1) / width;
    using Register = typename RegisterOf<T, width * sizeof(T)>::Type;

    struct Column {
        Register part[parts];

        T operator[](std::size_t i) const { return part[i / width][i % width]; }
    };

  public:
    /// Gauss-Jordan elimination in place. Returns whether the pivots on the diagonal were large
    /// enough.
    bool invert(const X& shift, const SquareMatrix<T, N>& jacobian) {
        Column a[N]{};
        repeat<N>([&](std::size_t j) {
            std::memcpy(static_cast<void*>(&a[j]), &jacobian(0, j), N * sizeof(T));
            repeat<parts>([&](std::size_t r) {
                a[j].part[r] = (rows(j, j + 1).part[r] * shift[j]) - a[j].part[r];
            });
        });
        Column squares{};
        T inverse = 1 / a[0][0];
        repeat<N>([&](std::size_t k) {
            // The next division need not wait for the registers.
            const std::size_t n = std::min(k + 1, N - 1);
            const T next = n > k ? 1 / (a[n][n] - (a[k][n] * a[n][k] * inverse)) : 0;
            eliminate(a, k, inverse, squares);
            inverse = next;
        });
        T sum = 0;
        repeat<N>([&](std::size_t j) {
            columns_[j] = a[j];
            sum += squares[j];
        });
        return sum <= largest_multiplier * largest_multiplier;
    }

    [[nodiscard]] X solve(const X& b) const {
        Column sum{};
        repeat<parts>([&](std::size_t r) {
            Register halves[2]{columns_[0].part[r] * b[0], columns_[1].part[r] * b[1]};
            repeat<N - 2>([&](std::size_t j) {
                halves[j % 2] = halves[j % 2] + (columns_[j + 2].part[r] * b[j + 2]);
            });
            sum.part[r] = halves[0] + halves[1];
        });
        return X::generate([&](std::size_t i) { return sum[i]; });
    }

  private:
    template <std::size_t Count, class Body>
    static void repeat(Body body) {
#pragma GCC unroll 8
        for (std::size_t k = 0; k != Count; ++k) {
            body(k);
        }
    }

    /// 1 in these rows, and 0 in the others.
    static Column rows(std::size_t first, std::size_t end) {
        Column column{};
        repeat<parts>([&](std::size_t r) {
            std::memcpy(static_cast<void*>(&column.part[r]), &ones[8 - first + (r * width)],
                        sizeof(Register));
            Register later;
            std::memcpy(static_cast<void*>(&later), &ones[8 - end + (r * width)], sizeof(Register));
            column.part[r] = column.part[r] - later;
        });
        return column;
    }

    /// Adds the squares of the multipliers below the pivot to `squares`.
    static void eliminate(Column (&a)[N], std::size_t k, T inverse, Column& squares) {
        const Column own = rows(k, k + 1);
        const Column all = rows(0, N);
        const Column below = rows(k + 1, N);
        const auto row = X::generate([&](std::size_t j) { return a[j][k]; });
        repeat<parts>([&](std::size_t r) {
            const Register others = all.part[r] - own.part[r];
            const Register pivot = (own.part[r] - (a[k].part[r] * others)) * inverse;
            squares.part[r] = squares.part[r] + (pivot * pivot * below.part[r]);
            repeat<N>([&](std::size_t j) {
                const Register kept = r == k / width ? a[j].part[r] * others : a[j].part[r];
                a[j].part[r] = j == k ? pivot : kept + (pivot * row[j]);
            });
        });
    }

    static constexpr T ones[16]{0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};

    Column columns_[N]{};
};

// NOLINTEND(*-avoid-c-arrays)

} // namespace odelith::detail

#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// A Rosenbrock step does not iterate, so it keeps the rounding error of its fast terms times its
/// length. Fast compartments forget that, but a conserved sum does not, and when all its parts have
/// decayed the error is all that is left. This finds such sums, as rows of the Jacobian that whole
/// multiples of others add up to, and makes the step keep them.
template <class T, std::size_t N>
class ConservedSums {
    using X = Vector<T, N>;
    using Matrix = SquareMatrix<T, N>;

  public:
    /// Mends the `change` of a step of `h` from `x`, if its rounding exceeds an absolute tolerance.
    void restore(X& change, const X& x, const T& h, const Matrix& jacobian,
                 const ErrorScale<T, N>& scale) {
        const T gain = epsilon<T>() * magnitude(h);
        bool matters = false;
        for (std::size_t i = 0; i < N; ++i) {
            const T rounding = gain * odelith::abs(jacobian(i, i));
            matters |= rounding > 1000 * epsilon<T>() &&
                       rounding * odelith::abs(x[i]) > scale.absolute[i] / 10;
        }
        if (matters && --pause_ < 0) [[unlikely]] {
            pause_ = find_and_restore(change, x, h, jacobian, scale) ? 0 : 16;
        }
    }

  private:
    /// Gaussian elimination, from the smallest compartment up, so that the largest of each sum
    /// takes the correction. Column r of `rows` is what is left of row r, and that of `sums` how it
    /// came.
    [[gnu::noinline]] static bool find_and_restore(X& change, const X& x, const T& h,
                                                   const Matrix& jacobian,
                                                   const ErrorScale<T, N>& scale) {
        const X weights = scale.weights(x, x + change);
        const std::array<std::size_t, N> order = by_falling(weights);
        Matrix rows;
        Matrix sums;
        std::array<std::size_t, N> pivots{};
        bool found = false;
        for (std::size_t r = 0; r < N; ++r) {
            X row =
                X::generate([&](std::size_t j) -> T { return jacobian(order[r], j) / weights[j]; });
            X sum{};
            sum[order[r]] = 1;
            for (std::size_t k = 0; k < r; ++k) {
                const T factor = pivots[k] < N ? T(row[pivots[k]] / rows(pivots[k], k)) : T(0);
                for (std::size_t j = 0; factor != 0 && j < N; ++j) {
                    row[j] -= factor * rows(j, k);
                    sum[j] -= factor * sums(j, k);
                }
            }
            pivots[r] = 0;
            for (std::size_t j = 0; j < N; ++j) {
                rows(j, r) = row[j];
                sums(j, r) = sum[j];
                pivots[r] = magnitude(row[j]) > magnitude(row[pivots[r]]) ? j : pivots[r];
            }
            if (mend(change, order[r], sum, x, h, jacobian, weights)) {
                found = true;
                pivots[r] = N;
            } else if (row[pivots[r]] == 0) {
                pivots[r] = N;
            }
        }
        return found;
    }

    /// If the sum is conserved. A drift above rounding or the tolerance is the model's own.
    static bool mend(X& change, std::size_t last, const X& rough_sum, const X& x, const T& h,
                     const Matrix& jacobian, const X& weights) {
        const X sum = X::generate(
            [&](std::size_t i) { return static_cast<T>(std::round(shown(rough_sum[i]))); });
        T drift = 0;
        T rounding = 0;
        for (std::size_t j = 0; j < N; ++j) {
            T total = 0;
            T size = 0;
            for (std::size_t i = 0; i < N; ++i) {
                total += sum[i] * jacobian(i, j);
                size += magnitude(T(sum[i] * jacobian(i, j)));
            }
            if (!(magnitude(total) <= 8 * epsilon<T>() * size)) {
                return false;
            }
            drift += sum[j] * change[j];
            rounding +=
                16 * epsilon<T>() * magnitude(h) * size * (magnitude(x[j]) + magnitude(change[j]));
        }
        if (magnitude(drift) <= rounding && magnitude(drift) * weights[last] <= 1) {
            change[last] -= drift;
        }
        return true;
    }

    static std::array<std::size_t, N> by_falling(const X& values) {
        std::array<std::size_t, N> order{};
        for (std::size_t i = 0; i < N; ++i) {
            order[i] = i;
            for (std::size_t k = i; k > 0 && values[order[k]] > values[order[k - 1]]; --k) {
                std::swap(order[k], order[k - 1]);
            }
        }
        return order;
    }

    int pause_ = 0; ///< Steps until the next search, after one that found nothing.
};

} // namespace odelith::detail

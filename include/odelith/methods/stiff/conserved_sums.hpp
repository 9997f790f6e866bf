#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>

namespace odelith::detail {

/// An implicit step keeps the rounding error of its fast terms times its length. Fast compartments
/// forget that, but a conserved sum does not, and when all its parts have decayed the error is all
/// that is left. This finds such sums, as rows of the Jacobian that whole multiples of others add
/// up to, and makes the step keep them. It keeps those 16 whose compartments are smallest.
template <class Jacobian, class T, std::size_t N>
class ConservedSums {
    using X = Vector<T, N>;
    using Indices = Vector<std::size_t, N>;
    using Matrix = SquareMatrix<T, N>;

  public:
    /// Mends the `change` of a step of `h` from `x`, if its rounding exceeds an absolute tolerance.
    /// With differences it does so after every stiff step, as the default keeps small values too.
    void restore(X& change, const X& x, const X& slope, const T& h, const Matrix& jacobian,
                 const ErrorScale<T, N>& scale) {
        if constexpr (N == dynamic) {
            if (const std::size_t rows = jacobian.size(); rows < x.size()) { // sensitivities follow
                X own = leading(change, rows);
                restore(own, leading(x, rows), leading(slope, rows), h, jacobian,
                        {scale.relative, leading(scale.absolute, rows)});
                std::copy(own.begin(), own.end(), change.begin());
                return;
            }
        }
        const T gain = epsilon<T>() * magnitude(h);
        bool matters = false;
        for (std::size_t i = 0; i < x.size(); ++i) {
            const T rounding = gain * odelith::abs(jacobian(i, i));
            matters |= rounding > 1000 * epsilon<T>() &&
                       (!is_exact || rounding * odelith::abs(x[i]) > scale.absolute[i] / 10);
        }
        if (!matters) [[likely]] {
            return;
        }
        if (--steps_to_search_ < 0) {
            find(jacobian, x, scale.weights(x, x + change));
            steps_to_search_ = 32;
        }
        for (std::size_t k = 0; k < count_; ++k) {
            mend(change, found_[k], x, slope, h, jacobian, scale);
        }
    }

  private:
    static constexpr bool is_exact = std::derived_from<Jacobian, ExactJacobian>;

    struct Sum {
        X multiples{};
        std::size_t largest = 0; ///< The compartment that takes the correction.
    };

    /// Gaussian elimination, from the smallest compartment up. Column r of `rows` is what is left
    /// of row r, and that of `sums` how it came.
    [[gnu::noinline]] void find(const Matrix& jacobian, const X& x, const X& weights) {
        const std::size_t size = weights.size();
        const Indices order = by_falling(weights);
        Matrix rows;
        Matrix sums;
        rows.resize(size);
        sums.resize(size);
        Indices pivots = Indices::zeros(size);
        count_ = 0;
        for (std::size_t r = 0; r < size; ++r) {
            X row = X::generate(
                size, [&](std::size_t j) -> T { return jacobian(order[r], j) / weights[j]; });
            X sum = X::zeros(size);
            sum[order[r]] = 1;
            for (std::size_t k = 0; k < r; ++k) {
                const T factor = pivots[k] < size ? T(row[pivots[k]] / rows(pivots[k], k)) : T(0);
                for (std::size_t j = 0; factor != 0 && j < size; ++j) {
                    row[j] -= factor * rows(j, k);
                    sum[j] -= factor * sums(j, k);
                }
            }
            pivots[r] = 0;
            for (std::size_t j = 0; j < size; ++j) {
                rows(j, r) = row[j];
                sums(j, r) = sum[j];
                pivots[r] = magnitude(row[j]) > magnitude(row[pivots[r]]) ? j : pivots[r];
            }
            const X whole = X::generate(
                size, [&](std::size_t i) { return static_cast<T>(std::round(to_double(sum[i]))); });
            if (count_ < found_.size() && gross_flow(whole, x, jacobian)) {
                found_[count_++] = {whole, order[r]};
                pivots[r] = size;
            } else if (row[pivots[r]] == 0) {
                pivots[r] = size;
            }
        }
    }

    /// The size of the terms that cancel in the sum's slope at a state of these `sizes`, if they
    /// do.
    static std::optional<T> gross_flow(const X& multiples, const X& sizes, const Matrix& jacobian) {
        X nets = X::zeros(sizes.size());
        X grosses = nets;
        for (std::size_t i = 0; i < sizes.size(); ++i) {
            for (std::size_t j = 0; multiples[i] != 0 && j < sizes.size(); ++j) {
                nets[j] += multiples[i] * jacobian(i, j);
                grosses[j] += magnitude(T(multiples[i] * jacobian(i, j)));
            }
        }
        T flow = 0;
        T leak = 0;
        for (std::size_t j = 0; j < sizes.size(); ++j) {
            if (is_exact && !(magnitude(nets[j]) <= 8 * epsilon<T>() * grosses[j])) {
                return std::nullopt;
            }
            flow += grosses[j] * magnitude(sizes[j]);
            leak += magnitude(T(nets[j] * sizes[j]));
        }
        return leak <= odelith::sqrt(epsilon<T>()) * flow ? std::optional(flow) : std::nullopt;
    }

    /// A drift above rounding or the tolerance is the model's own. Differences are too rough to
    /// show a slow leak, and add a drift of their own, so with them the slope is tested for one
    /// instead.
    static void mend(X& change, const Sum& sum, const X& x, const X& slope, const T& h,
                     const Matrix& jacobian, const ErrorScale<T, N>& scale) {
        T drift = 0;
        T leak = 0;
        for (std::size_t i = 0; i < x.size(); ++i) {
            drift += sum.multiples[i] * change[i];
            leak += sum.multiples[i] * slope[i];
        }
        const X sizes = X::generate(x.size(), [&](std::size_t i) -> T {
            return odelith::abs(x[i]) + odelith::abs(change[i]);
        });
        const std::optional<T> flow = gross_flow(sum.multiples, sizes, jacobian);
        const std::size_t i = sum.largest;
        if (flow && magnitude(is_exact ? T(drift / h) : leak) <= 16 * epsilon<T>() * *flow &&
            magnitude(drift) <= scale.absolute[i] + (scale.relative * sizes[i])) {
            change[i] -= drift;
        }
    }

    static Indices by_falling(const X& values) {
        Indices order = Indices::zeros(values.size());
        for (std::size_t i = 0; i < values.size(); ++i) {
            order[i] = i;
            for (std::size_t k = i; k > 0 && values[order[k]] > values[order[k - 1]]; --k) {
                std::swap(order[k], order[k - 1]);
            }
        }
        return order;
    }

    std::array<Sum, std::min<std::size_t>(N, 16)> found_{};
    std::size_t count_ = 0;
    int steps_to_search_ = 0;
};

} // namespace odelith::detail

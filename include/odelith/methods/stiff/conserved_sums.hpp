#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/jacobian_check.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/methods/stiff/lost_rates.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

namespace odelith::detail {

/// Whether a step of `h` may leave a rounding error that matters in a compartment at `x`, which has
/// this entry on the Jacobian's diagonal. With differences it does in every stiff step, as the
/// default keeps small values too. It serves lanes too.
template <class Jacobian, class T>
auto drift_shows(const T& h, const T& diagonal, const T& x, const T& absolute) {
    const T stiffness = odelith::abs(T(h * diagonal));
    const auto is_stiff = stiffness > 1000;
    const auto shows = 10 * epsilon<RealOf<T>>() * stiffness * odelith::abs(x) > absolute;
    return is_stiff && (shows || !std::derived_from<Jacobian, ExactJacobian>);
}

/// An implicit step keeps the rounding error of its fast terms times its length. Fast compartments
/// forget that, but a conserved sum does not, and when all its parts have decayed the error is all
/// that is left. This finds such sums, as rows of the Jacobian that whole multiples of others add
/// up to, and makes the step keep them. It keeps those 16 whose compartments are smallest, and
/// looks among 128 compartments at most. With a mass matrix it only looks for `LostRates`.
template <class Jacobian, class T, std::size_t N>
class ConservedSums {
    using X = Vector<T, N>;
    static constexpr std::size_t most_rows = 128;
    static constexpr std::size_t part = N <= largest_inline_matrix ? N : dynamic;
    using Indices = Vector<std::size_t, part>;
    using Row = Vector<T, part>;

  public:
    /// Mends the `change` of a step of `h`, if a drift shows.
    template <class F, class Matrix>
    void restore(F& f, const Point<T, N>& from, X& change, const X& slope, const T& h,
                 const Matrix& jacobian, const ErrorScale<T, N>& scale) {
        if constexpr (N == dynamic) {
            if (const std::size_t rows = jacobian.size(); rows < from.x.size()) {
                X own = leading(change, rows); // sensitivities follow
                restore_leading(f, from, own, leading(from.x, rows), leading(slope, rows), h,
                                jacobian, {scale.relative, leading(scale.absolute, rows)});
                std::copy(own.begin(), own.end(), change.begin());
                return;
            }
        }
        restore_leading(f, from, change, from.x, slope, h, jacobian, scale);
    }

  private:
    static constexpr bool is_exact = std::derived_from<Jacobian, ExactJacobian>;

    struct Sum {
        X multiples{};
        std::size_t largest = 0; ///< The compartment that takes the correction.
    };

    /// `x` is the part of `from` that the Jacobian is for.
    template <class F, class Matrix>
    void restore_leading(F& f, const Point<T, N>& from, X& change, const X& x, const X& slope,
                         const T& h, const Matrix& jacobian, const ErrorScale<T, N>& scale) {
        const X diagonal = jacobian.diagonal();
        const bool matters =
            count_where(x.size(), [&](std::size_t i) {
                if constexpr (WithMass<F>) {
                    return !is_constraint(f, i) &&
                           drift_shows<ExactJacobian>(T(h / in_row_unit(f, i, T(1))), diagonal[i],
                                                      x[i], scale.absolute[i]);
                } else {
                    return drift_shows<Jacobian>(h, diagonal[i], x[i], scale.absolute[i]);
                }
            }) > 0;
        if (!matters) [[likely]] {
            return;
        }
        if (--steps_to_search_ < 0) {
            find(f, jacobian, x, change, h, scale.weights(x, x + change));
            lost_.add_up(f, from.t, interval_);
            // In a large model a search costs more than 32 steps.
            steps_to_search_ = interval_ =
                x.size() > 32 && count_ == 0 ? std::min(2 * interval_, 256) : 32;
        }
        if constexpr (!WithMass<F>) {
            for (std::size_t k = 0; k < count_; ++k) {
                mend(f, from, change, found_[k], x, slope, h, jacobian, scale);
            }
        }
    }

    /// Gaussian elimination, from the smallest compartment up. Column r of `rows` is what is left
    /// of row r, and that of `sums` how it came.
    template <class F, class Matrix>
    [[gnu::noinline]] void find(const F& f, const Matrix& jacobian, const X& x, const X& change,
                                const T& h, const X& weights) {
        const Indices order = smallest(jacobian, weights);
        const std::size_t size = order.size();
        SquareMatrix<T, part> rows;
        SquareMatrix<T, part> sums;
        rows.resize(size);
        sums.resize(size);
        Indices pivots = Indices::zeros(size);
        count_ = 0;
        for (std::size_t r = 0; r < size; ++r) {
            Row row = Row::generate(size, [&](std::size_t j) -> T {
                return jacobian(order[r], order[j]) / weights[order[j]];
            });
            const T whole_row = largest_magnitude(row);
            Row sum = Row::zeros(size);
            sum[r] = 1;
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
            const T left = magnitude(row[pivots[r]]);
            if (left <= odelith::pow(epsilon<T>(), T(0.4)) * whole_row) {
                const std::size_t i = order[r];
                note_rate(f, i, jacobian(i, i), T(left * weights[i]), h, T(change[i] * weights[i]));
            }
            const bool worth_testing = size <= 16 || 100 * left <= whole_row;
            if ((worth_testing && keep_if_conserved(sum, order, r, x, jacobian)) || left == 0) {
                pivots[r] = size;
            }
        }
    }

    /// For a row that others nearly cancel. They leave the rate `slow`, which differences cannot
    /// measure.
    template <class F>
    void note_rate(const F& f, std::size_t i, const T& fast, const T& slow, const T& h,
                   const T& tolerances) {
        if (!is_constraint(f, i)) {
            const T rate = in_row_unit(f, i, T(1 / magnitude(h))) + (is_exact ? slow : T(0));
            lost_.note(i, T(epsilon<T>() * magnitude(fast) / rate), magnitude(tolerances));
        }
    }

    template <class Matrix>
    bool keep_if_conserved(const Row& sum, const Indices& order, std::size_t last, const X& x,
                           const Matrix& jacobian) {
        X whole = X::zeros(x.size());
        for (std::size_t i = 0; i < sum.size(); ++i) {
            whole[order[i]] = static_cast<T>(std::round(to_double(sum[i])));
        }
        const bool keeps = count_ < found_.size() && gross_flow(whole, x, jacobian);
        if (keeps) {
            found_[count_++] = {whole, order[last]};
        }
        return keeps;
    }

    /// The size of the terms that cancel in the sum's slope at a state of these `sizes`, if they
    /// do.
    template <class Matrix>
    static std::optional<T> gross_flow(const X& multiples, const X& sizes, const Matrix& jacobian) {
        X nets = X::zeros(sizes.size());
        X grosses = nets;
        const auto add = [&](std::size_t i, std::size_t j, const T& entry) {
            nets[j] += multiples[i] * entry;
            grosses[j] += odelith::abs(T(multiples[i] * entry));
        };
        if constexpr (N <= largest_inline_matrix) { // by rows, since a sum has few of them
            for (std::size_t i = 0; i < N; ++i) {
                for (std::size_t j = 0, end = multiples[i] != 0 ? N : 0; j < end; ++j) {
                    add(i, j, jacobian(i, j));
                }
            }
        } else {
            jacobian.for_each_entry([&](std::size_t i, std::size_t j, const T& entry) {
                if (multiples[i] != 0) {
                    add(i, j, entry);
                }
            });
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
    template <class F, class Matrix>
    static void mend(F& f, const Point<T, N>& from, X& change, const Sum& sum, const X& x,
                     const X& slope, const T& h, const Matrix& jacobian,
                     const ErrorScale<T, N>& scale) {
        const T drift = total(sum, change);
        const T leak = total(sum, slope);
        const X sizes = X::generate(x.size(), [&](std::size_t i) -> T {
            return odelith::abs(x[i]) + odelith::abs(change[i]);
        });
        const std::optional<T> flow = gross_flow(sum.multiples, sizes, jacobian);
        const std::size_t i = sum.largest;
        const T tolerance = scale.absolute[i] + (scale.relative * sizes[i]);
        if (flow && magnitude(is_exact ? T(drift / h) : leak) <= 16 * epsilon<T>() * *flow &&
            magnitude(drift) <= tolerance &&
            (1000000 * magnitude(T(h * leak)) <= tolerance || is_rounding(f, from, sum, leak))) {
            change[i] -= drift;
        }
    }

    /// Where both sides of a fast exchange use one number, its rounding cancels, and a far smaller
    /// leak is real. Unlike rounding, such a leak stays the same when x grows a little.
    template <class F>
    [[gnu::noinline]] static bool is_rounding(F& f, const Point<T, N>& at, const Sum& sum,
                                              const T& leak) {
        X x = at.x;
        for (std::uint32_t seed = 0; seed < 8; ++seed) {
            // Enough to move a small term past the rounding of a large one.
            const T factor = 1 + (odelith::pow(epsilon<T>(), T(0.3)) * scattered<T>(1, seed));
            for (std::size_t i = 0; i < sum.multiples.size(); ++i) {
                x[i] = at.x[i] * factor;
            }
            if (!(4 * magnitude(T(total(sum, f(at.t, x)) - leak)) < magnitude(leak))) {
                return true;
            }
        }
        return false;
    }

    static T total(const Sum& sum, const X& values) {
        T result = 0;
        for (std::size_t i = 0; i < sum.multiples.size(); ++i) {
            result += sum.multiples[i] * values[i];
        }
        return result;
    }

    /// The compartments to look among, from the smallest up. One that only decays is in no sum, so
    /// it does not take the place of another.
    template <class Matrix>
    static Indices smallest(const Matrix& jacobian, X weights) {
        if (weights.size() > most_rows) {
            X acts_on_others = X::zeros(weights.size());
            jacobian.for_each_entry([&](std::size_t i, std::size_t j, const T& entry) {
                acts_on_others[j] += i != j && entry != 0 ? 1 : 0;
            });
            for (std::size_t j = 0; j < weights.size(); ++j) {
                weights[j] = acts_on_others[j] == 0 && jacobian(j, j) != 0 ? T(0) : weights[j];
            }
        }
        Indices order = Indices::zeros(std::min(weights.size(), most_rows));
        for (std::size_t i = 0; i < weights.size(); ++i) {
            std::size_t k = std::min(i, order.size() - 1);
            if (k == i || weights[i] > weights[order[k]]) {
                for (order[k] = i; k > 0 && weights[i] > weights[order[k - 1]]; --k) {
                    std::swap(order[k], order[k - 1]);
                }
            }
        }
        return order;
    }

    std::array<Sum, std::min<std::size_t>(N, 16)> found_{};
    LostRates<T> lost_;
    std::size_t count_ = 0;
    int steps_to_search_ = 0;
    int interval_ = 32;
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/difference_quotient.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/difference_shifts.hpp>
#include <odelith/methods/stiff/dual_slope.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <cstddef>
#include <limits>

namespace odelith::detail {

/// The derivatives of f from one direction for each compartment.
template <JacobianPolicy Policy, class T, std::size_t N, bool WithTime>
class DenseLinearisation {
  public:
    [[nodiscard]] const SquareMatrix<T, N>& by_state() const { return by_state_; }
    [[nodiscard]] const Vector<T, N>& by_time() const { return by_time_; }

    template <class F>
    void update(F& f, const Point<T, N>& at, const Vector<T, N>& slope, const T& h) {
        by_state_.resize(slope.size());
        if (by_time_.size() != slope.size()) {
            by_time_ = Vector<T, N>::zeros(slope.size());
        }
        if constexpr (Differentiates<Policy, F, D>) {
            if (runs_on<D>(f.model()) && keeps_derivatives([&] { return differentiate(f, at); })) {
                return;
            }
        }
        take_differences(f, at, slope, h);
    }

  private:
    static constexpr std::size_t directions(std::size_t size) { return size + (WithTime ? 1 : 0); }

    /// A large model takes several passes, which keeps its duals on the stack and in the cache.
    static constexpr bool one_pass = N <= (WithTime ? 11 : 12);
    static constexpr std::size_t width = one_pass ? N + (WithTime ? 1 : 0) : 8;
    using D = Dual<T, width>;
    using Sizes = DifferenceSizes<T, N>;

    void set_column(std::size_t j, const Vector<T, N>& column) {
        for (std::size_t i = 0; i < column.size(); ++i) {
            (j < column.size() ? by_state_(i, j) : by_time_[i]) = column[i];
        }
    }

    template <class F>
    bool differentiate(F& f, const Point<T, N>& at) {
        bool finite = true;
        for (std::size_t first = 0; first < directions(at.x.size()); first += width) {
            ++f.work().evaluations;
            finite = inline_if_small<T, N>(
                         [&] { return differentiate_from(one_pass ? 0 : first, f, at); }) &&
                     finite;
        }
        return finite;
    }

    static D seeded(const T& value, std::size_t direction, std::size_t first) {
        return D(value, D::Partials::generate(width, [&](std::size_t k) {
                     return T(first + k == direction ? 1 : 0);
                 }));
    }

    /// The columns from `first` on, as many as a dual number holds.
    template <class F>
    bool differentiate_from(std::size_t first, F& f, const Point<T, N>& at) {
        const std::size_t size = at.x.size();
        const T time = f.window().confine(at.t);
        const D t = WithTime ? seeded(time, size, first) : D(time);
        const Vector<T, N>& x = f.admitted(at.x);
        return read_dual_slope<N>(
            f, t, size, [&](std::size_t i) { return seeded(x[i], i, first); },
            [&](const Vector<D, N>& slope) { return set_columns(first, slope); });
    }

    bool set_columns(std::size_t first, const Vector<D, N>& slope) {
        auto total = Vector<T, N>::constant(slope.size(), T(0));
#pragma GCC unroll 12
        for (std::size_t k = 0; k < width; ++k) {
            if (first + k < directions(slope.size())) {
                const auto column = Vector<T, N>::generate(
                    slope.size(), [&](std::size_t i) { return slope[i].partials[k]; });
                set_column(first + k, column);
                total += column;
            }
        }
        return all_finite(total);
    }

    template <class F>
    Vector<T, N> column_by_difference(F& f, const Point<T, N>& at, const Vector<T, N>& slope,
                                      std::size_t j, T size, const T& share) {
        const auto moved = [&](const T& value) {
            return f(at.t, Vector<T, N>::generate(slope.size(), [&, value](std::size_t i) -> T {
                         const T own = at.x[i];
                         return i == j ? value : own;
                     }));
        };
        const auto over = [&](const T& shift) {
            return difference_quotient<2>(moved, at.x[j], slope, shift);
        };
        DifferenceQuotient<T, N> found = over(share * size);
        const auto shrink = [&] {
            return Sizes::can_shrink(size, at.x[j]) &&
                   (Sizes::shrink(size, at.x[j], largest_magnitude(found.slope),
                                  all_finite(found.error) ? largest_magnitude(found.error)
                                                          : std::numeric_limits<T>::quiet_NaN()) ||
                    Sizes::shrink_for_constraints(
                        f, j, found, slope.size(), [](std::size_t i) { return i; }, size, at.x[j]));
        };
        for (int tries = 0; tries < Sizes::most_shrinks && shrink(); ++tries) {
            found = over(share * size);
        }
        return all_finite(found.slope) ? found.slope : over(-share * size).slope;
    }

    template <class F>
    void take_differences(F& f, const Point<T, N>& at, const Vector<T, N>& slope, const T& h) {
        const T share = difference_share<T>();
        const Vector<T, N> sizes = sizes_.first(f, at.x, slope, h);
        for (std::size_t j = 0; j < slope.size(); ++j) {
            set_column(j, column_by_difference(f, at, slope, j, sizes[j], share));
        }
        if constexpr (WithTime) {
            by_time_ = time_derivative_by_difference(f, at, slope, h);
        }
    }

    SquareMatrix<T, N> by_state_;
    Vector<T, N> by_time_{};
    Sizes sizes_;
};

} // namespace odelith::detail

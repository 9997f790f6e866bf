#pragma once

#include <odelith/core/difference_quotient.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/rhs_buffers.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>
#include <odelith/scalars/dual.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>

namespace odelith {

/// Exact derivatives, from running `rhs` on dual numbers. Where that cannot be done, or they are
/// not finite, it uses finite differences.
struct ExactJacobian {};

/// Derivatives from differences of `rhs`, which is called with the problem's own scalar only.
struct FiniteDifferenceJacobian {};

namespace detail {

template <class Policy>
concept JacobianPolicy =
    std::derived_from<Policy, ExactJacobian> || std::derived_from<Policy, FiniteDifferenceJacobian>;

/// The derivatives of f at one point: by the state, and with `WithTime` also by the time.
template <JacobianPolicy Policy, class T, std::size_t N, bool WithTime = false>
class Linearisation {
  public:
    [[nodiscard]] const SquareMatrix<T, N>& by_state() const { return by_state_; }
    [[nodiscard]] const Vector<T, N>& by_time() const { return by_time_; }

    /// `slope` is f at that point, and `h` the step ahead, which sets the size of differences.
    template <class F>
    [[gnu::noinline]] void update(F& f, const Point<T, N>& at, const Vector<T, N>& slope,
                                  const T& h) {
        if constexpr (is_erased<typename F::Model>) {
            if (const std::size_t rows = jacobian_rows(f.model(), slope.size());
                rows < slope.size()) {
                update(f, {at.t, leading(at.x, rows)}, leading(slope, rows), h);
                return;
            }
        }
        ++f.work().jacobians;
        by_state_.resize(slope.size());
        if (peaks_.size() != slope.size()) {
            peaks_ = by_time_ = Vector<T, N>::zeros(slope.size());
        }
        if constexpr (std::derived_from<Policy, ExactJacobian>) {
            if constexpr (RunsOn<typename F::Model, D>) {
                if (runs_on<D>(f.model()) && differentiate(f, at)) {
                    return;
                }
            }
        }
        take_differences(f, at, slope, h);
    }

    /// The same from a `TapeJacobian`, as long as that gives finite derivatives.
    template <class Tape, class F>
    void update(const Tape& tape, F& f, const Point<T, N>& at, const Vector<T, N>& slope,
                const T& h) {
        if (tape.differentiate(
                {f.window().confine(at.t), at.x},
                [this](std::size_t j, const Vector<T, N>& column) { set_column(j, column); })) {
            ++f.work().jacobians;
            ++f.work().evaluations;
        } else {
            update(f, at, slope, h);
        }
    }

  private:
    static constexpr std::size_t directions(std::size_t size) { return size + (WithTime ? 1 : 0); }

    /// A large model takes several passes, which keeps its duals on the stack and in the cache.
    static constexpr bool one_pass = N <= (WithTime ? 11 : 12);
    static constexpr std::size_t width = one_pass ? N + (WithTime ? 1 : 0) : 8;
    using D = Dual<T, width>;

    void set_column(std::size_t j, const Vector<T, N>& column) {
        for (std::size_t i = 0; i < column.size(); ++i) {
            (j < column.size() ? by_state_(i, j) : by_time_[i]) = column[i];
        }
    }

    template <class F>
    bool differentiate(F& f, const Point<T, N>& at) {
        const bool lost_before = std::exchange(derivative_lost, false);
        bool finite = true;
        for (std::size_t first = 0; first < directions(at.x.size()); first += width) {
            ++f.work().evaluations;
            finite = inline_if_small<T, N>(
                         [&] { return differentiate_from(one_pass ? 0 : first, f, at); }) &&
                     finite;
        }
        return !std::exchange(derivative_lost, lost_before) && finite;
    }

    static D seeded(const T& value, std::size_t direction, std::size_t first) {
        return D(value, D::Partials::generate(width, [&](std::size_t k) {
                     return T(first + k == direction ? 1 : 0);
                 }));
    }

    /// The columns from `first` on, as many as a dual number holds.
    template <class F>
    bool differentiate_from(std::size_t first, F& f, const Point<T, N>& at) {
        using M = typename F::Model;
        const std::size_t size = at.x.size();
        const T time = f.window().confine(at.t);
        const D t = WithTime ? seeded(time, size, first) : D(time);
        const Vector<T, N>& x = f.admitted(at.x);
        const auto entry = [&](std::size_t i) { return seeded(x[i], i, first); };
        if constexpr (F::is_buffered) {
            auto& buffers =
                made_once<ModelBuffers<M, D>>(f.buffers().on_duals, f.buffers().x, f.parameters());
            const auto values = flatten(f.parameters());
            set_each(buffers.parameters, [&](std::size_t i) { return D(values[i]); });
            set_each(buffers.x, entry);
            return buffers.evaluate(f.model(), t, buffers.parameters) &&
                   set_columns(first, flatten(buffers.change));
        } else {
            return set_columns(
                first,
                flatten(slope_of(f.model(), t,
                                 unflatten<StateOf<M, D>>(Vector<D, N>::generate(size, entry)),
                                 convert_fields<ParametersOf<M, D>>(f.parameters()))));
        }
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

    /// Whether the function is far from straight over the shift.
    static bool is_bent(const DifferenceQuotient<T, N>& found) {
        return !all_finite(found.error) ||
               1000 * largest_magnitude(found.error) > largest_magnitude(found.slope);
    }

    /// The shift follows the compartment's own size, since another's may be on any other scale.
    /// Near 0 that says little, so it starts larger there, and shrinks while the function bends
    /// over it.
    template <class F>
    Vector<T, N> column_by_difference(F& f, const Point<T, N>& at, const Vector<T, N>& slope,
                                      const T& h, std::size_t j, const T& share) {
        const T own = magnitude(at.x[j]);
        peaks_[j] = max(peaks_[j], own);
        T size = max(max(own, magnitude(T(h * slope[j]))), peaks_[j] * share * share);
        size = size > 0
                   ? size
                   : T(largest_magnitude(at.x) > 0 ? largest_magnitude(at.x) / 1000 : T(0.001));
        const auto moved = [&](const T& value) {
            Vector<T, N> x = at.x;
            x[j] = value;
            return f(at.t, x);
        };
        const auto over = [&](const T& shift) {
            return difference_quotient<2>(moved, at.x[j], slope, shift);
        };
        DifferenceQuotient<T, N> found = over(share * size);
        for (int tries = 0; is_bent(found) && size > own && tries < 8; ++tries) {
            size = max(own, size / 1000);
            found = over(share * size);
        }
        return all_finite(found.slope) ? found.slope : over(-share * size).slope;
    }

    template <class F>
    void take_differences(F& f, const Point<T, N>& at, const Vector<T, N>& slope, const T& h) {
        const T share = odelith::pow(epsilon<T>(), T(1) / 3);
        for (std::size_t j = 0; j < slope.size(); ++j) {
            set_column(j, column_by_difference(f, at, slope, h, j, share));
        }
        if constexpr (WithTime) {
            const T shift = h * max(share, min(0.25, 64 * epsilon<T>() * magnitude(T(at.t / h))));
            const auto later = [&](const T& t) { return f(t, at.x); };
            set_column(slope.size(), difference_quotient<2>(later, at.t, slope, shift).slope);
        }
    }

    SquareMatrix<T, N> by_state_;
    Vector<T, N> by_time_{};
    Vector<T, N> peaks_{};
};

} // namespace detail
} // namespace odelith

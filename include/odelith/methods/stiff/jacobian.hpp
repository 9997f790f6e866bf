#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/matrix.hpp>
#include <odelith/scalars/dual.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>

namespace odelith {

/// Exact derivatives, from running `rhs` on dual numbers. Where that cannot be done, or they are
/// not finite, differences stand in.
struct ExactJacobian {};

/// Derivatives from differences of `rhs`, which is called with the problem's own scalar only.
struct FiniteDifferenceJacobian {};

namespace detail {

template <class Policy>
concept JacobianPolicy =
    std::same_as<Policy, ExactJacobian> || std::same_as<Policy, FiniteDifferenceJacobian>;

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
        ++f.work().jacobians;
        if constexpr (std::same_as<Policy, ExactJacobian>) {
            if constexpr (RunsOn<typename F::Model, D>) {
                if (differentiate(f, at)) {
                    return;
                }
            }
        }
        take_differences(f, at, slope, h);
    }

  private:
    static constexpr std::size_t directions = N + (WithTime ? 1 : 0);

    /// A large model takes several passes, which keeps its duals on the stack and in the cache.
    static constexpr std::size_t width = directions <= 12 ? directions : 8;
    using D = Dual<T, width>;

    void set_column(std::size_t j, const Vector<T, N>& column) {
        for (std::size_t i = 0; i < N; ++i) {
            (j < N ? by_state_(index(i), index(j)) : by_time_[i]) = column[i];
        }
    }

    template <class F>
    bool differentiate(F& f, const Point<T, N>& at) {
        const bool lost_before = std::exchange(derivative_lost, false);
        bool finite = true;
        for (std::size_t first = 0; first < directions; first += width) {
            ++f.work().evaluations;
            finite = inline_all<T>([&] {
                         return differentiate_from(width == directions ? 0 : first, f, at);
                     }) &&
                     finite;
        }
        return !std::exchange(derivative_lost, lost_before) && finite;
    }

    template <class F>
    bool differentiate_from(std::size_t first, F& f, const Point<T, N>& at) {
        using M = typename F::Model;
        const auto seeded = [&](const T& value, std::size_t direction) {
            return D(value, D::Partials::generate(
                                [&](std::size_t k) { return T(first + k == direction ? 1 : 0); }));
        };
        const T t = f.window().confine(at.t);
        const auto slope =
            flatten(f.model().rhs(WithTime ? seeded(t, N) : D(t),
                                  unflatten<StateOf<M, D>>(Vector<D, N>::generate(
                                      [&](std::size_t i) { return seeded(at.x[i], i); })),
                                  convert_fields<ParametersOf<M, D>>(f.parameters())));
        auto total = Vector<T, N>::filled(T(0));
#pragma GCC unroll 12
        for (std::size_t k = 0; k < width; ++k) {
            if (first + k < directions) {
                const auto column =
                    Vector<T, N>::generate([&](std::size_t i) { return slope[i].partials[k]; });
                set_column(first + k, column);
                total += column;
            }
        }
        return all_finite(total);
    }

    /// Second order, yet one-sided: the far side may be out of the span, or below 0.
    template <class Moved>
    static Vector<T, N> derivative(const T& origin, const T& shift, const Vector<T, N>& slope,
                                   Moved moved) {
        const T near = T(origin + shift) - origin;
        const T far = T(origin + (2 * shift)) - origin;
        if (near == 0 || near == far) {
            return Vector<T, N>::filled(T(0));
        }
        const Vector<T, N> first = (moved(T(origin + near)) - slope) / near;
        const Vector<T, N> second = (moved(T(origin + far)) - slope) / far;
        return first + (T(near / (far - near)) * (first - second));
    }

    template <class F>
    void take_differences(F& f, const Point<T, N>& at, const Vector<T, N>& slope, const T& h) {
        const T share = odelith::pow(epsilon<T>(), T(1) / 3);
        const T root = odelith::sqrt(epsilon<T>());
        const T largest = largest_magnitude(at.x) > 0 ? largest_magnitude(at.x) : T(1);
        for (std::size_t j = 0; j < N; ++j) {
            const T floor = largest * (at.x[j] == 0 ? T(0.001) : root);
            const T size =
                max(max(magnitude(at.x[j]), floor), min(magnitude(T(h * slope[j])), largest));
            const auto moved = [&](const T& value) {
                Vector<T, N> x = at.x;
                x[j] = value;
                return f(at.t, x);
            };
            const Vector<T, N> upward = derivative(at.x[j], T(share * size), slope, moved);
            set_column(j, all_finite(upward) ? upward
                                             : derivative(at.x[j], T(-share * size), slope, moved));
        }
        if constexpr (WithTime) {
            const T shift = h * max(share, min(0.25, root * magnitude(T(at.t / h))));
            set_column(N, derivative(at.t, shift, slope, [&](const T& t) { return f(t, at.x); }));
        }
    }

    SquareMatrix<T, N> by_state_ = SquareMatrix<T, N>::Zero(index(N), index(N));
    Vector<T, N> by_time_{};
};

} // namespace detail
} // namespace odelith

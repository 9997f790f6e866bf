#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/dense_jacobian.hpp>
#include <odelith/methods/stiff/jacobian_check.hpp>
#include <odelith/methods/stiff/jacobian_matrix.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/methods/stiff/sparse_jacobian.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// What the driver of `f` knows of its Jacobian's pattern, or null.
template <class F>
Sparsity* sparsity_of([[maybe_unused]] const F& f) {
    if constexpr (requires { f.sparsity(); }) {
        return f.sparsity();
    } else {
        return nullptr;
    }
}

/// Whether the Jacobian has turned out to need dense matrices, and larger ones than are allowed.
template <class F>
bool exceeds_matrix_limit(const F& f) {
    return sparsity_of(f) != nullptr && sparsity_of(f)->exceeds_limit;
}

/// Whether an earlier Jacobian is close enough to that at a new point for Newton's method in a
/// step of `h`, which the iteration itself cannot always tell. This costs one call of f.
template <class Matrix, class F, class T, std::size_t N>
[[gnu::noinline]] bool jacobian_holds(const Matrix& jacobian, F& f, const Point<T, N>& at,
                                      const Vector<T, N>& slope, const T& h) {
    using X = Vector<T, N>;
    if constexpr (is_erased<typename F::Model>) {
        if (const std::size_t rows = jacobian.size(); rows < slope.size()) {
            return jacobian_holds(jacobian, f, {at.t, leading(at.x, rows)}, leading(slope, rows),
                                  h);
        }
    }
    const T share = odelith::sqrt(epsilon<T>());
    // Both signs, or the terms of a fast exchange would cancel.
    const auto seed = static_cast<std::uint32_t>(f.work().steps);
    const X moved = X::generate(slope.size(), [&](std::size_t j) -> T {
        const T size = odelith::abs(at.x[j]);
        const T reach = WithMass<F> ? T(0) : odelith::abs(T(h * slope[j]));
        const T side = size > reach && scattered<T>(j, ~seed) < T(0.75) ? -1 : 1;
        return at.x[j] + (side * share * scattered<T>(j, seed) * (size + reach));
    });
    const X direction = moved - at.x;
    const T rounding = 16 * epsilon<T>();
    const T rate = 1 / magnitude(h);
    return explains(jacobian, at.x, direction, X(f(at.t, moved) - slope), T(0.1), rounding,
                    [&](std::size_t i) -> T {
                        return (in_row_unit(f, i, rate) * odelith::abs(direction[i])) +
                               (rounding * odelith::abs(slope[i]));
                    });
}

/// From the diagonals of the Jacobians at the two ends of a step of `h`.
template <class F, class T, std::size_t N>
bool stiffness_vanished(const F& f, const Vector<T, N>& before, const Vector<T, N>& after,
                        const T& h) {
    const T rate = 4 / magnitude(h);
    return count_where(before.size(), [&](std::size_t i) {
               return !is_constraint(f, i) &&
                      odelith::abs(before[i]) >
                          10 * (in_row_unit(f, i, rate) + odelith::abs(after[i]));
           }) > 0;
}

/// The derivatives of f at one point: by the state, and with `WithTime` also by the time.
template <JacobianPolicy Policy, class T, std::size_t N, bool WithTime = false>
class Linearisation {
    using X = Vector<T, N>;
    static constexpr bool may_be_sparse = MayBeSparse<Policy, N>;

  public:
    [[nodiscard]] decltype(auto) by_state() const {
        if constexpr (may_be_sparse) {
            return JacobianMatrix<T, N>{large_.in_use ? &large_.sparse.by_state() : nullptr,
                                        &dense_.by_state()};
        } else {
            return dense_.by_state();
        }
    }

    [[nodiscard]] const X& by_time() const {
        if constexpr (may_be_sparse) {
            return large_.in_use ? large_.sparse.by_time() : dense_.by_time();
        } else {
            return dense_.by_time();
        }
    }

    /// `slope` is f at that point, and `h` the step ahead, which sets the size of differences.
    template <class F>
    [[gnu::noinline]] void update(F& f, const Point<T, N>& at, const X& slope, const T& h) {
        if constexpr (is_erased<typename F::Model>) {
            if (const std::size_t rows = jacobian_rows(f.model(), slope.size());
                rows < slope.size()) {
                update(f, {at.t, leading(at.x, rows)}, leading(slope, rows), h);
                return;
            }
        }
        ++f.work().jacobians;
        if constexpr (may_be_sparse) {
            if (update_sparse(f, at, slope, h)) {
                return;
            }
        }
        dense_.update(f, at, slope, h);
    }

  private:
    /// Up to this size, looking for a pattern costs more than it saves.
    static constexpr std::size_t always_dense = 16;

    struct Large {
        SparseLinearisation<Policy, T, N, WithTime> sparse;
        Sparsity own; ///< For a system that no driver runs.
        bool in_use = false;
        bool has_given_up = false;
    };
    struct Small {};

    template <class F>
    bool update_sparse(F& f, const Point<T, N>& at, const X& slope, const T& h) {
        Sparsity* const known = sparsity_of(f) != nullptr ? sparsity_of(f) : &large_.own;
        if (!known->is_dense && slope.size() > std::min(always_dense, known->matrix_rows)) {
            large_.sparse.update(*known, f, at, slope, h);
        }
        if (known->exceeds_limit && !std::exchange(large_.has_given_up, true)) {
            large_.sparse.give_up(slope.size());
        }
        large_.in_use = known->exceeds_limit || (known->structure && !known->is_dense);
        return large_.in_use;
    }

    DenseLinearisation<Policy, T, N, WithTime> dense_;
    [[no_unique_address]] std::conditional_t<may_be_sparse, Large, Small> large_;
};

} // namespace odelith::detail

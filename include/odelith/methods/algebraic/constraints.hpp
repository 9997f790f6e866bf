#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>

#include <cstddef>
#include <limits>
#include <optional>

namespace odelith::detail {

/// The factors of the matrix that has the rows of M, and those of -J for the constraints. It is
/// regular just if the index is 1 at most. J comes from differences, which any model allows.
template <class T, std::size_t N>
class Constraints {
    using X = Vector<T, N>;

  public:
    /// `value` is f at that point.
    template <class F>
    [[gnu::noinline]] void linearise(F& f, const Point<T, N>& at, const X& value) {
        jacobian_.update(f, at, value, T(0));
        factor_assembled(lu_, T(1), f.mass(), jacobian_.by_state(),
                         [&](std::size_t i) { return is_constraint(f, i); });
        time_ = at.t;
    }

    /// Unless the factors are for that time already, or are those of M alone.
    template <class F>
    void move_to(F& f, const Point<T, N>& at) {
        if (!time_ || (*time_ != at.t && f.mass().is_singular())) {
            linearise(f, at, f(at.t, at.x));
        }
    }

    /// Newton's correction for the residuals in `value`. It leaves M x as it is.
    template <class F>
    [[nodiscard]] X correction(const F& f, const X& value) const {
        X change = lu_.solve(X::generate(
            value.size(), [&](std::size_t i) { return is_constraint(f, i) ? value[i] : T(0); }));
        for (std::size_t j = 0; j < change.size(); ++j) {
            change[j] = f.mass().is_algebraic(j) ? change[j] : T(0);
        }
        return change;
    }

    /// The x' for which M x' is `value`, and which keeps the constraints while time stands still.
    template <class F>
    [[nodiscard]] X slope(const F& f, const X& value) const {
        return lu_.solve(X::generate(
            value.size(), [&](std::size_t i) { return is_constraint(f, i) ? T(0) : value[i]; }));
    }

    /// The whole x' at a point, for a step of `h`. A shorter difference in time would be noise.
    template <class F>
    [[nodiscard]] X tangent(F& f, const Point<T, N>& at, const T& h) {
        move_to(f, at);
        const X value = f(at.t, at.x);
        const T later = at.t + (h / 2);
        const X drift = (f(later, at.x) - value) / T(later - at.t);
        return lu_.solve(X::generate(value.size(), [&](std::size_t i) {
            return !is_constraint(f, i) ? value[i] : is_finite(drift[i]) ? drift[i] : T(0);
        }));
    }

    /// The residuals that are above so many rounding errors, and 0 in all other rows.
    template <class F>
    [[nodiscard]] X residuals(const F& f, const X& x, const X& value, int roundings) const {
        const X terms = constraint_terms(f, jacobian_.by_state(), x);
        return X::generate(x.size(), [&](std::size_t i) {
            const bool met =
                magnitude(value[i]) <= static_cast<T>(roundings) * epsilon<T>() * terms[i];
            return is_constraint(f, i) && !met ? value[i] : T(0);
        });
    }

    /// About as large as the terms of the constraints at a state of these sizes, with both signs.
    template <class F>
    [[nodiscard]] X typical_residuals(const F& f, const X& sizes) const {
        return scattered_residuals(constraint_terms(f, jacobian_.by_state(), sizes), 0);
    }

    /// See `rounding_reach`.
    template <class F>
    [[nodiscard]] X reach(const F& f, const X& x) const {
        return rounding_reach(f, lu_, jacobian_.by_state(), x);
    }

    /// Roughly the condition number, in whatever units make it least: by how much the terms of a
    /// solution exceed the residuals that it is for. It is infinite for a singular matrix.
    template <class F>
    [[nodiscard]] T condition(const F& f, std::size_t size) const {
        X terms = X::constant(size, T(1));
        T growth = 0;
        for (unsigned pass = 0; pass < 2; ++pass) {
            const X change = correction(f, scattered_residuals(terms, pass));
            const X next = constraint_terms(f, jacobian_.by_state(), change);
            if (!all_finite(change + next)) {
                return std::numeric_limits<T>::infinity();
            }
            for (std::size_t i = 0; pass > 0 && i < size; ++i) {
                growth = terms[i] > 0 ? max(growth, T(next[i] / terms[i])) : growth;
            }
            terms = next;
        }
        return growth;
    }

    /// The errors of differences make a singular matrix look regular. So this moves `at` in the
    /// direction to which the constraints are least sensitive, far enough for those errors not to
    /// count, and asks whether they respond as the matrix says.
    template <class F>
    [[nodiscard]] bool responds(F& f, const Point<T, N>& at) const {
        const X sizes = X::generate(
            at.x.size(), [&, least = max(largest_magnitude(at.x), 1) / 1000](std::size_t j) -> T {
                return max(magnitude(at.x[j]), least);
            });
        const auto relative = [&](const X& change) {
            return largest_magnitude(X::generate(
                sizes.size(), [&](std::size_t j) -> T { return change[j] / sizes[j]; }));
        };
        const X direction = correction(f, typical_residuals(f, sizes));
        // The shorter moves are for functions that bend on a small scale.
        for (const double share : {1e-2, 1e-3, 1e-4, 1e-7, 1e-10}) {
            const X move = direction * T(static_cast<T>(share) / relative(direction));
            const X found = correction(f, (f(at.t, at.x - move) - f(at.t, at.x + move)) / T(2));
            if (all_finite(found) && relative(found - move) < static_cast<T>(share / 20)) {
                return true;
            }
            if (share == 1e-4 && all_finite(found)) {
                return false;
            }
        }
        return false;
    }

    /// The algebraic compartment that a singular matrix is most likely to leave open: the first
    /// that no constraint depends on, or else the first of all.
    template <class F>
    [[nodiscard]] std::size_t undetermined(const F& f, std::size_t size) const {
        X influence = X::zeros(size);
        jacobian_.by_state().for_each_entry([&](std::size_t i, std::size_t j, const T& entry) {
            influence[j] += is_constraint(f, i) && entry != 0 ? 1 : 0;
        });
        std::size_t first = size;
        for (std::size_t j = size; j-- > 0;) {
            const bool better = first == size || influence[j] == 0 || influence[first] != 0;
            first = f.mass().is_algebraic(j) && better ? j : first;
        }
        return first;
    }

  private:
    /// Of about these sizes, and with both signs.
    static X scattered_residuals(const X& sizes, unsigned seed) {
        return X::generate(sizes.size(), [&](std::size_t i) -> T {
            const T weight = scattered<T>(i, 8 + seed);
            return sizes[i] * (scattered<T>(i, 10) < T(0.75) ? weight : T(-weight));
        });
    }

    Linearisation<FiniteDifferenceJacobian, T, N> jacobian_;
    LinearSolverFor<FiniteDifferenceJacobian, T, N> lu_;
    std::optional<T> time_;
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/jacobian_check.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>

// What a stepper needs to solve M x' = f(t, x). For a system without a mass matrix, each function
// leaves the code for x' = f(t, x).
//
// A singular M has rows of exact zeros, in which f is the residual of a constraint.
namespace odelith::detail {

template <class F>
concept WithMass = requires(const F& f) { f.mass(); };

/// M v. Without a mass matrix the result refers to `v`.
template <class F, class T, std::size_t N>
constexpr decltype(auto) mass_times([[maybe_unused]] const F& f, const Vector<T, N>& v) {
    if constexpr (WithMass<F>) {
        return f.mass().times(v);
    } else {
        return v; // NOLINT(bugprone-return-const-ref-from-parameter): it is used at once
    }
}

template <class F>
constexpr bool is_constraint([[maybe_unused]] const F& f, [[maybe_unused]] std::size_t row) {
    if constexpr (WithMass<F>) {
        return f.mass().is_constraint(row);
    } else {
        return false;
    }
}

/// Turns a rate of change into the unit of that row of f. It is 0 for a constraint.
template <class F, class T>
constexpr T in_row_unit([[maybe_unused]] const F& f, [[maybe_unused]] std::size_t row,
                        const T& rate) {
    if constexpr (WithMass<F>) {
        return f.mass().row_size(row) * rate;
    } else {
        return rate;
    }
}

/// The place of an entry among those of a pattern, or their number if it has none there.
template <class = void>
std::size_t place_in_pattern(const Pattern& pattern, std::size_t i, std::size_t j) {
    const auto rows = pattern.column(j);
    const auto found = std::lower_bound(rows.begin(), rows.end(), i);
    return found != rows.end() && *found == i
               ? pattern.begin(j) + static_cast<std::size_t>(found - rows.begin())
               : pattern.rows.size();
}

/// A user's solver picks its own pivots.
template <class Solver, class Shifts, class Matrix>
void factor_by_diagonal(Solver& solver, const Shifts& shifts, const Matrix& jacobian) {
    if constexpr (requires { solver.factor(shifts, jacobian, DiagonalPivots{}); }) {
        solver.factor(shifts, jacobian, DiagonalPivots{});
    } else {
        solver.factor(shifts, jacobian);
    }
}

/// Factors shift M - J, with only the rows of J for which `keeps(i)`.
template <class Solver, class S, class Mass, class T, std::size_t N, class Keeps>
[[gnu::noinline]] void factor_assembled(Solver& solver, const S& shift, const Mass& mass,
                                        const SquareMatrix<T, N>& jacobian, Keeps keeps) {
    SquareMatrix<S, N> rest;
    rest.resize(jacobian.size());
    jacobian.for_each_entry([&](std::size_t i, std::size_t j, const T& entry) {
        rest(i, j) = S(keeps(i) ? entry : T(0));
    });
    for (const auto& [i, j, entry] : mass.off_diagonal()) {
        rest(i, j) -= shift * S(entry);
    }
    factor_by_diagonal(solver, mass.diagonal_times(shift), rest);
}

/// A sparse Jacobian has room in its pattern for the entries of M.
template <class Solver, class S, class Mass, class T, std::size_t N, class Keeps>
[[gnu::noinline]] void factor_assembled(Solver& solver, const S& shift, const Mass& mass,
                                        const JacobianMatrix<T, N>& jacobian, Keeps keeps) {
    if (jacobian.sparse == nullptr) {
        factor_assembled(solver, shift, mass, *jacobian.dense, keeps);
        return;
    }
    SparseMatrix<S> rest;
    rest.reshape(jacobian.sparse->structure);
    const Pattern& pattern = rest.pattern();
    for (std::size_t e = 0; e < pattern.rows.size(); ++e) {
        rest.values[e] = S(keeps(pattern.rows[e]) ? jacobian.sparse->values[e] : T(0));
    }
    for (const auto& [i, j, entry] : mass.off_diagonal()) {
        // Only a Jacobian that has been given up lacks the place.
        if (const std::size_t e = place_in_pattern(pattern, i, j); e < pattern.rows.size()) {
            rest.values[e] -= shift * S(entry);
        }
    }
    factor_by_diagonal(solver, mass.diagonal_times(shift), JacobianMatrix<S, N>{&rest});
}

/// Factors shift M - J.
template <class F, class Solver, class S, class Matrix>
void factor_shifted([[maybe_unused]] const F& f, Solver& solver, const S& shift,
                    const Matrix& jacobian) {
    if constexpr (WithMass<F>) {
        if constexpr (MayCouple<typename F::Model>) {
            if (!f.mass().off_diagonal().empty()) {
                factor_assembled(solver, shift, f.mass(), jacobian,
                                 [](std::size_t /*i*/) { return true; });
                return;
            }
        }
        factor_by_diagonal(solver, f.mass().diagonal_times(shift), jacobian);
    } else {
        factor_shifted(solver, shift, jacobian);
    }
}

/// The size of the terms that cancel in each constraint at `x`, and 0 in the other rows.
template <class F, class Matrix, class T, std::size_t N>
Vector<T, N> constraint_terms(const F& f, const Matrix& jacobian, const Vector<T, N>& x) {
    auto terms = Vector<T, N>::zeros(x.size());
    jacobian.for_each_entry([&](std::size_t i, std::size_t j, const T& entry) {
        terms[i] += is_constraint(f, i) ? odelith::abs(T(entry * x[j])) : T(0);
    });
    return terms;
}

/// Rounding in the constraints moves each compartment by about epsilon times this. In
/// 0 = N - S - I - R, that is N for R, however small R is. `lu` has the rows of -J for them.
template <class F, class Solver, class Matrix, class T, std::size_t N>
[[gnu::noinline]] Vector<T, N> rounding_reach(const F& f, const Solver& lu, const Matrix& jacobian,
                                              const Vector<T, N>& x) {
    using X = Vector<T, N>;
    const X terms = constraint_terms(f, jacobian, x);
    const X alike = lu.solve(terms);
    // Equal terms may cancel in the solve.
    const X mixed = lu.solve(X::generate(x.size(), [&](std::size_t i) -> T {
        return (i % 2 == 0 ? terms[i] : T(-terms[i])) * scattered<T>(i, 5);
    }));
    return X::generate(x.size(), [&](std::size_t i) -> T {
        const T reach = max(odelith::abs(alike[i]), odelith::abs(mixed[i]));
        return is_finite(reach) ? reach : T(0);
    });
}

} // namespace odelith::detail

#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/shifted_lu.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <concepts>
#include <cstddef>

namespace odelith::detail {

/// Solves (diag(shift) - J) x = b in the scalar `S`, which is that of J or its `Complex`. A
/// singular system must give a result that is not finite, for which the step is rejected.
template <class Solver, class S, class R, std::size_t N>
concept LinearSolver =
    std::default_initializable<Solver> &&
    requires(Solver solver, const Solver factored, Vector<S, N> x, SquareMatrix<R, N> jacobian) {
        solver.factor(x, jacobian);
        { factored.solve(x) } -> std::same_as<Vector<S, N>>;
    };

template <class Jacobian, class S, std::size_t N>
struct LinearSolverOf {
    using Type = ShiftedLu<S, N>;
};

/// A Jacobian policy may name another one than the dense LU.
template <class Jacobian, class S, std::size_t N>
    requires requires { typename Jacobian::template LinearSolver<S, N>; }
struct LinearSolverOf<Jacobian, S, N> {
    using Type = typename Jacobian::template LinearSolver<S, N>;
};

template <class Jacobian, class S, std::size_t N>
using LinearSolverFor = typename LinearSolverOf<Jacobian, S, N>::Type;

/// Factors shift I - J.
template <class S, class R, std::size_t N, LinearSolver<S, R, N> Solver>
void factor_shifted(Solver& solver, const S& shift, const SquareMatrix<R, N>& jacobian) {
    solver.factor(Vector<S, N>::constant(jacobian.size(), shift), jacobian);
}

} // namespace odelith::detail

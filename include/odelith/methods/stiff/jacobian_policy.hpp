#pragma once

#include <odelith/core/vector.hpp>

#include <concepts>
#include <cstddef>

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

template <class Policy>
concept NamesLinearSolver = requires { typename Policy::template LinearSolver<double, dynamic>; };

/// Whether the Jacobian's pattern is looked for. Small static matrices stay off the heap, and a
/// solver that a policy names gets the full matrix.
template <class Policy, std::size_t N>
concept MayBeSparse = (N > largest_inline_matrix) && !NamesLinearSolver<Policy>;

/// Whether a method may do without dense matrices: it has no policy that names a solver.
template <class Method>
inline constexpr bool takes_sparse_matrices = !NamesLinearSolver<Method>;
template <template <class...> class Method, class... Parts>
inline constexpr bool takes_sparse_matrices<Method<Parts...>> =
    (takes_sparse_matrices<Parts> && ...);

} // namespace detail
} // namespace odelith

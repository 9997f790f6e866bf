#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/sparse/band_lu.hpp>
#include <odelith/methods/sparse/sparse_lu.hpp>
#include <odelith/methods/stiff/jacobian_matrix.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/methods/stiff/shifted_lu.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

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

/// The band, sparse or dense LU, whichever suits the Jacobian.
template <class S, std::size_t N>
class AutomaticLu {
  public:
    template <class R, class Pivots = LargestPivots>
    void factor(const Vector<S, N>& shift, const SquareMatrix<R, N>& jacobian, Pivots rule = {}) {
        form_ = Form::dense;
        dense_.factor(shift, jacobian, rule);
    }

    template <class R, class Pivots = LargestPivots>
    void factor(const Vector<S, N>& shift, const JacobianMatrix<R, N>& jacobian, Pivots rule = {}) {
        if (jacobian.sparse == nullptr) {
            factor(shift, *jacobian.dense, rule);
            return;
        }
        rows_ = shift.size();
        const SparseStructure& structure = *jacobian.sparse->structure;
        if (structure.band && band_.factor(&shift[0], *jacobian.sparse, *structure.band)) {
            form_ = Form::band;
        } else if (structure.elimination) {
            form_ = Form::sparse;
            sparse_.factor(&shift[0], *jacobian.sparse);
        } else {
            factor(shift, filled_in<N>(*jacobian.sparse), rule);
        }
    }

    [[nodiscard]] Vector<S, N> solve(Vector<S, N> x) const {
        if (form_ == Form::dense) {
            return dense_.solve(x);
        }
        // A row of derivatives may follow for each value.
        const std::size_t width = (x.size() / rows_) - 1;
        if (form_ == Form::band) {
            band_.solve(&x[0], 1);
            for (std::size_t c = 0; c < width; ++c) {
                band_.solve(&x[rows_ + c], width);
            }
        } else {
            sparse_.solve(&x[0], 1);
            if (width > 0) {
                sparse_.solve(&x[rows_], width);
            }
        }
        return x;
    }

  private:
    enum class Form : std::uint8_t { band, sparse, dense };

    BandLu<S> band_;
    SparseLu<S> sparse_;
    ShiftedLu<S, N> dense_;
    std::size_t rows_ = 0;
    Form form_ = Form::dense;
};

template <class Jacobian, class S, std::size_t N>
struct LinearSolverOf {
    using Type = std::conditional_t<MayBeSparse<Jacobian, N>, AutomaticLu<S, N>, ShiftedLu<S, N>>;
};

template <NamesLinearSolver Jacobian, class S, std::size_t N>
struct LinearSolverOf<Jacobian, S, N> {
    using Type = typename Jacobian::template LinearSolver<S, N>;
};

template <class Jacobian, class S, std::size_t N>
using LinearSolverFor = typename LinearSolverOf<Jacobian, S, N>::Type;

/// For a caller that needs the full matrix.
struct DenseExactJacobian : ExactJacobian {
    template <class S, std::size_t N>
    using LinearSolver = ShiftedLu<S, N>;
};

/// Factors shift I - J.
template <class S, template <class, std::size_t> class Matrix, class R, std::size_t N,
          LinearSolver<S, R, N> Solver>
void factor_shifted(Solver& solver, const S& shift, const Matrix<R, N>& jacobian) {
    solver.factor(Vector<S, N>::constant(jacobian.size(), shift), jacobian);
}

} // namespace odelith::detail

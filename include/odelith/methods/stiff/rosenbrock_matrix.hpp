#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/conserved_sums.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/tape_jacobian.hpp>
#include <odelith/methods/stiff/unrolled_lu.hpp>

#include <concepts>
#include <cstddef>
#include <type_traits>

namespace odelith::detail {

struct NoTape {};

/// What a model's tape gives to an implicit step: its Jacobian, and an LU for that pattern.
template <class M, class T, bool MayUnroll = true>
struct TapeParts {
    static constexpr bool unrolls = MayUnroll && elimination_of<M>.pays();

    TapeConstants<M, T> constants;
    TapeJacobian<M, T> jacobian;
    std::conditional_t<unrolls, UnrolledLu<elimination_of<M>, T>, NoTape> lu;
    bool gave_jacobian = false;
    bool gave_factors = false;
};

template <class Jacobian, class P>
concept UsesTape = std::derived_from<Jacobian, ExactJacobian> && !MayCouple<typename P::Model> &&
                   HasTapeJacobian<typename P::Model, typename P::Scalar>;

template <class Jacobian, class P>
using TapeFor = std::conditional_t<
    UsesTape<Jacobian, P>,
    TapeParts<typename P::Model, typename P::Scalar, !NamesLinearSolver<Jacobian>>, NoTape>;

/// The matrix shift M - J of a Rosenbrock step, which needs the Jacobian at each step's start.
template <class Jacobian, class T, std::size_t N, class Tape = NoTape>
class RosenbrockMatrix {
    using X = Vector<T, N>;
    static constexpr bool taped = !std::same_as<Tape, NoTape>;
    static constexpr bool unrolls = requires { requires Tape::unrolls; };

  public:
    template <class F>
    void restart([[maybe_unused]] const F& f) {
        if constexpr (taped) {
            tape_.constants = tape_constants(f.model(), f.parameters());
        }
        outdate();
    }

    void outdate() { linearised_for_ = 0; }

    /// For a step of `h`.
    template <class F>
    void prepare(F& f, const Point<T, N>& from, const X& slope, const T& h, const T& shift) {
        // Differences taken for a far longer step may reach across whatever got it rejected.
        if (linearised_for_ == 0 || h / linearised_for_ < T(0.01)) {
            if (!read_tape(f, from)) {
                jacobian_.update(f, from, slope, h);
            }
            linearised_for_ = h;
        }
        if constexpr (unrolls) {
            if constexpr (WithMass<F>) {
                tape_.gave_factors = tape_.gave_jacobian &&
                                     tape_.lu.factor(f.mass().diagonal_times(shift), by_state());
            } else {
                tape_.gave_factors = tape_.gave_jacobian && tape_.lu.factor(shift, by_state());
            }
            if (tape_.gave_factors) {
                return;
            }
        }
        factor_shifted(f, lu_, shift, by_state());
    }

    [[nodiscard]] X solve(const X& b) const {
        if constexpr (unrolls) {
            if (tape_.gave_factors) [[likely]] {
                return tape_.lu.solve(b);
            }
            return solve_out_of_line(b);
        } else {
            return lu_.solve(b);
        }
    }

    [[nodiscard]] const X& by_time() const {
        if constexpr (taped) {
            return tape_.gave_jacobian ? tape_.jacobian.by_time() : jacobian_.by_time();
        } else {
            return jacobian_.by_time();
        }
    }

    /// See `ConservedSums`.
    template <class F>
    void keep_sums(F& f, const Point<T, N>& from, X& change, const X& slope, const T& h,
                   const ErrorScale<T, N>& scale) {
        sums_.restore(f, from, change, slope, h, by_state(), scale);
    }

  private:
    [[nodiscard]] decltype(auto) by_state() const {
        if constexpr (taped) {
            return tape_.gave_jacobian ? tape_.jacobian.by_state() : jacobian_.by_state();
        } else {
            return jacobian_.by_state();
        }
    }

    template <class F>
    bool read_tape([[maybe_unused]] F& f, [[maybe_unused]] const Point<T, N>& at) {
        if constexpr (taped) {
            tape_.gave_jacobian =
                tape_.constants.fit &&
                tape_.jacobian.update(tape_.constants, {f.window().confine(at.t), at.x}) == 0;
            f.work().jacobians += tape_.gave_jacobian ? 1 : 0;
            f.work().evaluations += tape_.gave_jacobian ? 1 : 0;
            return tape_.gave_jacobian;
        } else {
            return false;
        }
    }

    [[nodiscard, gnu::noinline]] X solve_out_of_line(const X b) const { return lu_.solve(b); }

    Linearisation<Jacobian, T, N, true> jacobian_;
    LinearSolverFor<Jacobian, T, N> lu_;
    Tape tape_;
    ConservedSums<Jacobian, T, N> sums_;
    T linearised_for_{}; ///< The step for which the Jacobian was made; 0 if it is out of date.
};

} // namespace odelith::detail

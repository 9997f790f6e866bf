#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/stiff/conserved_sums.hpp>
#include <odelith/methods/stiff/defect.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/rodas5_coefficients.hpp>
#include <odelith/methods/stiff/tape_jacobian.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>

namespace odelith {
namespace detail {

template <class Jacobian, class T, std::size_t N, class Tape = NoTapeJacobian>
class RodasStepper {
    using X = Vector<T, N>;
    static constexpr bool taped = !std::same_as<Tape, NoTapeJacobian>;

  public:
    static constexpr int error_order() { return 5; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
        if constexpr (taped) {
            tape_.restart(f);
        }
        linearised_for_ = 0;
        k_[0] = slope_; // for its size
    }

    [[nodiscard]] const X& slope() const { return slope_; }

    template <class F>
    [[gnu::noinline]] X advance(F& f, const Point<T, N>& from, const T& h) {
        // Differences taken for a far longer step may reach across whatever got it rejected.
        if (linearised_for_ == 0 || h / linearised_for_ < T(0.01)) {
            if constexpr (taped) {
                jacobian_.update(tape_, f, from, slope_, h);
            } else {
                jacobian_.update(f, from, slope_, h);
            }
            linearised_for_ = h;
        }
        factor_shifted(lu_, T(1 / (gamma() * h)), jacobian_.by_state());
        dense_.h = h;
        dense_.terms[0] = inline_if_small<T, N>([&] { return stages_from<0>(f, from, h); });
        return from.x + dense_.terms[0];
    }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        advance(f, from, h);
        sums_.restore(dense_.terms[0], from.x, slope_, h, jacobian_.by_state(), scale);
        const X next = from.x + dense_.terms[0];
        return inline_if_small<T, N>([&]() -> Trial<T, N> {
            const X cubic = weighted_sum<row_of<rodas5::dense, 2>>(T(1), k_);
            dense_.terms[1] = weighted_sum<row_of<rodas5::dense, 0>>(T(1), k_);
            dense_.terms[2] = weighted_sum<row_of<rodas5::dense, 1>>(T(1), k_) + cubic;
            dense_.terms[3] = -cubic;
            end_slope_ = f(T(from.t + h), next);
            if (!all_finite(next + end_slope_)) {
                return {.x = next + end_slope_};
            }
            const X weights = scale.weights(from.x, next);
            const double inside =
                squared_size(interior_error(f, from, dense_, T(0.3), lu_), weights);
            return {.x = next, .squared_error = max(squared_size(k_[7], weights), inside)};
        });
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        slope_ = end_slope_;
        linearised_for_ = 0;
    }

    template <class F>
    DensePolynomial<T, N, 4> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return dense_;
    }

  private:
    static T gamma() { return weight<rodas5::d, 0, T>(); }

    /// Returns the change over the step.
    template <std::size_t I, class F>
    X stages_from(F& f, const Point<T, N>& from, const T& h) {
        const X offset = weighted_sum<row_of<rodas5::a, I>>(T(1), k_);
        const X slope =
            I == 0 ? slope_ : f(T(from.t + (h * weight<rodas5::nodes, I, T>())), from.x + offset);
        const X known = add_term<rodas5::d, I>(weighted_sum<row_of<rodas5::c, I>>(T(1 / h), k_), h,
                                               jacobian_.by_time());
        k_[I] = lu_.solve(slope + known);
        if constexpr (I < 7) {
            return stages_from<I + 1>(f, from, h);
        } else {
            return offset + k_[I];
        }
    }

    Linearisation<Jacobian, T, N, true> jacobian_;
    Tape tape_;
    LinearSolverFor<Jacobian, T, N> lu_;
    ConservedSums<Jacobian, T, N> sums_;
    std::array<X, 8> k_{};
    DensePolynomial<T, N, 4> dense_;
    X slope_{};
    X end_slope_{};
    T linearised_for_{}; ///< The step for which the Jacobian was made; 0 if it is out of date.
};

} // namespace detail

/// An L-stable Rosenbrock method of order 5: eight linear solves a step, and no iteration.
template <detail::JacobianPolicy Jacobian>
struct Rodas5With {
    static constexpr int order = 5;
    static constexpr bool is_adaptive = true;
    static constexpr bool is_implicit = true;
    static constexpr long double resolution = detail::rodas5::resolution;

    template <class F, class T, std::size_t N>
    [[gnu::noinline]] Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        detail::RodasStepper<Jacobian, T, N> stepper;
        stepper.restart(f, {t, x});
        return stepper.advance(f, {t, x}, h);
    }
};

using Rodas5 = Rodas5With<ExactJacobian>;

namespace detail {

template <class Jacobian, class P>
auto make_adaptive_stepper(const Rodas5With<Jacobian>& /*method*/, For<P> /*target*/) {
    using T = typename P::Scalar;
    if constexpr (requires {
                      requires std::derived_from<Jacobian, ExactJacobian> &&
                                   HasTapeJacobian<typename P::Model, T>;
                  }) {
        return RodasStepper<Jacobian, T, dimension<P>, TapeJacobian<typename P::Model, T>>();
    } else {
        return RodasStepper<Jacobian, T, dimension<P>>();
    }
}

} // namespace detail
} // namespace odelith

#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/stiff/defect.hpp>
#include <odelith/methods/stiff/rodas5_coefficients.hpp>
#include <odelith/methods/stiff/rosenbrock_matrix.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace odelith {
namespace detail {

/// `Matrix` has the members of a `RosenbrockMatrix`.
template <class Matrix, class T, std::size_t N>
class RodasStepper {
    using X = Vector<T, N>;

  public:
    static constexpr int error_order() { return 5; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
        matrix_.restart(f);
        k_[0] = slope_; // for its size
    }

    [[nodiscard]] const X& slope() const { return slope_; }
    void resume(const X& slope) { slope_ = slope; }
    [[nodiscard]] Matrix& matrix() { return matrix_; }

    template <class F>
    [[gnu::noinline]] X advance(F& f, const Point<T, N>& from, const T& h) {
        matrix_.prepare(f, from, slope_, h, T(1 / (gamma() * h)));
        dense_.h = h;
        dense_.terms[0] = inline_if_small<T, N>([&] { return stages_from<0>(f, from, h); });
        return from.x + dense_.terms[0];
    }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        advance(f, from, h);
        matrix_.keep_sums(dense_.terms[0], from.x, slope_, h, scale);
        const X next = from.x + dense_.terms[0];
        return inline_if_small<T, N>([&]() -> Trial<T, N> {
            const X cubic = weighted_sum<row_of<rodas5::dense, 2>>(T(1), k_);
            dense_.terms[1] = weighted_sum<row_of<rodas5::dense, 0>>(T(1), k_);
            dense_.terms[2] = weighted_sum<row_of<rodas5::dense, 1>>(T(1), k_) + cubic;
            dense_.terms[3] = -cubic;
            end_slope_ = f(T(from.t + h), next);
            const X weights = scale.weights(from.x, next);
            const ErrorSize<T> inside =
                squared_size(interior_error(f, from, dense_, T(0.3), matrix_), weights);
            return finish_trial(next, end_slope_, max(squared_size(k_[7], weights), inside));
        });
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        slope_ = end_slope_;
        matrix_.outdate();
    }

    template <class F>
    DensePolynomial<T, N, 4> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return dense_;
    }

  private:
    static T gamma() { return weight<rodas5::d, 0, T>(); }

    /// Returns the change over the step.
    template <std::size_t I, class F>
    X stages_from(F& f, const Point<T, N>& from, const T h) {
        const X known = add_term<rodas5::d, I>(weighted_sum<row_of<rodas5::c, I>>(T(1 / h), k_), h,
                                               matrix_.by_time());
        if constexpr (I == 0) {
            k_[I] = matrix_.solve(slope_ + known);
        } else {
            k_[I] = matrix_.solve(f(T(from.t + (h * weight<rodas5::nodes, I, T>())),
                                    add_weighted<row_of<rodas5::a, I>>(from.x, T(1), k_)) +
                                  known);
        }
        if constexpr (I < 7) {
            return stages_from<I + 1>(f, from, h);
        } else {
            return weighted_sum<row_of<rodas5::a, I>>(T(1), k_) + k_[I];
        }
    }

    Matrix matrix_;
    std::array<X, 8> k_{};
    DensePolynomial<T, N, 4> dense_;
    X slope_{};
    X end_slope_{};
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
        detail::RodasStepper<detail::RosenbrockMatrix<Jacobian, T, N>, T, N> stepper;
        stepper.restart(f, {t, x});
        return stepper.advance(f, {t, x}, h);
    }
};

using Rodas5 = Rodas5With<ExactJacobian>;

namespace detail {

template <class Jacobian, class P>
auto make_adaptive_stepper(const Rodas5With<Jacobian>& /*method*/, For<P> /*target*/) {
    using T = typename P::Scalar;
    using Matrix = RosenbrockMatrix<Jacobian, T, dimension<P>, TapeFor<Jacobian, P>>;
    return RodasStepper<Matrix, T, dimension<P>>();
}

} // namespace detail
} // namespace odelith

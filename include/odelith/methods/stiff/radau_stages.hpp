#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/stiff/complex.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/radau_coefficients.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// The equations of one Radau IIA step, for the changes z_i of the state at its three nodes. In the
/// eigenbasis of Butcher's matrix, a Newton step is one real and one complex system of size N.
template <class Jacobian, class T, std::size_t N>
class RadauStages {
    using X = Vector<T, N>;
    using Complex = detail::Complex<T>;

  public:
    using Triple = std::array<X, 3>;

    Triple z{};

    template <class Matrix>
    void prepare(const T& h, const Matrix& jacobian) {
        h_ = factored_for_ = h;
        factor_shifted(real_, shift<0>(), jacobian);
        factor_shifted(complex_, Complex(shift<1>(), shift<2>()), jacobian);
    }

    /// With the same Jacobian. The factors serve a step that differs only by the rounding of time.
    template <class Matrix>
    void change_step(const T& h, const Matrix& jacobian) {
        h_ = h;
        if (!(1000 * magnitude(T(h - factored_for_)) <= magnitude(h))) {
            prepare(h, jacobian);
        }
    }

    /// Improves `z` by one simplified Newton step, and returns the correction.
    template <class F>
    Triple iterate(F& f, const Point<T, N>& from) {
        const Triple slopes = transform<radau::to_eigenbasis>(
            {slope_at<0>(f, from), slope_at<1>(f, from), slope_at<2>(f, from)});
        const Triple w = transform<radau::to_eigenbasis>(z);
        const X real = slopes[1] - (shift<1>() * w[1]) + (shift<2>() * w[2]);
        const X imaginary = slopes[2] - (shift<2>() * w[1]) - (shift<1>() * w[2]);
        const auto pair = complex_.solve(Vector<Complex, N>::generate(
            real.size(), [&](std::size_t i) { return Complex(real[i], imaginary[i]); }));
        const Triple correction = transform<radau::from_eigenbasis>(
            {real_.solve(slopes[0] - (shift<0>() * w[0])),
             X::generate(real.size(), [&](std::size_t i) { return pair[i].re; }),
             X::generate(real.size(), [&](std::size_t i) { return pair[i].im; })});
        for (std::size_t i = 0; i < 3; ++i) {
            z[i] += correction[i];
        }
        return correction;
    }

    [[nodiscard]] DensePolynomial<T, N, 3> polynomial() const {
        return {.h = h_,
                .terms = {z[2], weighted_sum<row_of<radau::dense, 0>>(T(1), z),
                          weighted_sum<row_of<radau::dense, 1>>(T(1), z)}};
    }

    [[nodiscard]] const LinearSolverFor<Jacobian, T, N>& real_system() const { return real_; }

  private:
    template <std::size_t I>
    [[nodiscard]] T shift() const {
        return weight<radau::eigenvalues, I, T>() / h_;
    }

    template <std::size_t I, class F>
    X slope_at(F& f, const Point<T, N>& from) const {
        return f(T(from.t + (h_ * weight<radau::nodes, I, T>())), from.x + z[I]);
    }

    template <const auto& Rows>
    static Triple transform(const Triple& v) {
        return {weighted_sum<row_of<Rows, 0>>(T(1), v), weighted_sum<row_of<Rows, 1>>(T(1), v),
                weighted_sum<row_of<Rows, 2>>(T(1), v)};
    }

    LinearSolverFor<Jacobian, T, N> real_;
    LinearSolverFor<Jacobian, Complex, N> complex_;
    T h_{};
    T factored_for_{};
};

} // namespace odelith::detail

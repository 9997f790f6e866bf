#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/stiff/complex.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/radau_coefficients.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>
#include <utility>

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

    /// The last factors serve a step that differs from theirs only by the rounding of time.
    template <class Matrix>
    void prepare(const T& h, const Matrix& jacobian) {
        h_ = h;
        if (!(1000 * magnitude(T(h - factored_for_)) <= magnitude(h))) {
            factored_for_ = h;
            factor_shifted(real_, shift<0>(), jacobian);
            factor_shifted(complex_, Complex(shift<1>(), shift<2>()), jacobian);
        }
    }

    /// For a new Jacobian.
    void drop_factors() { factored_for_ = 0; }

    /// Improves `z` by one simplified Newton step, and returns the correction.
    template <class F>
    Triple iterate(F& f, const Point<T, N>& from) {
        const Triple slopes{slope_at<0>(f, from), slope_at<1>(f, from), slope_at<2>(f, from)};
        const std::size_t size = from.x.size();
        const X real = real_.solve(
            X::generate(size,
                        [g = in_eigenbasis<0>(slopes), w = in_eigenbasis<0>(z), gamma = shift<0>()](
                            std::size_t i) -> T { return g(i) - (gamma * w(i)); }));
        const auto pair = complex_.solve(Vector<Complex, N>::generate(
            size,
            [f1 = in_eigenbasis<1>(slopes), f2 = in_eigenbasis<2>(slopes), w1 = in_eigenbasis<1>(z),
             w2 = in_eigenbasis<2>(z), both = Complex(shift<1>(), shift<2>())](std::size_t i) {
                return Complex(f1(i), f2(i)) - (both * Complex(w1(i), w2(i)));
            }));
        const Triple correction{from_eigenbasis<0>(real, pair), from_eigenbasis<1>(real, pair),
                                from_eigenbasis<2>(real, pair)};
        for (std::size_t k = 0; k < 3; ++k) {
            update_entries(z[k], [&](std::size_t i) -> T { return z[k][i] + correction[k][i]; });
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

    /// As a function of the compartment, so that a long vector needs no pass of its own.
    template <std::size_t I>
    static auto in_eigenbasis(const Triple& v) {
        return sum_terms<row_of<radau::to_eigenbasis, I>>(T(1), v, std::make_index_sequence<3>{});
    }

    template <std::size_t I>
    static X from_eigenbasis(const X& real, const Vector<Complex, N>& pair) {
        return X::generate(real.size(), [&](std::size_t i) -> T {
            return (weight<row_of<radau::from_eigenbasis, I>, 0, T>() * real[i]) +
                   (weight<row_of<radau::from_eigenbasis, I>, 1, T>() * pair[i].re) +
                   (weight<row_of<radau::from_eigenbasis, I>, 2, T>() * pair[i].im);
        });
    }

    LinearSolverFor<Jacobian, T, N> real_;
    LinearSolverFor<Jacobian, Complex, N> complex_;
    T h_{};
    T factored_for_{};
};

} // namespace odelith::detail

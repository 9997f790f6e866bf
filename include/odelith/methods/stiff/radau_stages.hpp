#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/stiff/complex.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The coefficients of a Radau IIA method whose Butcher matrix has one real eigenvalue.
template <class Table>
concept RadauTable = Table::stages % 2 == 1 && Table::nodes.size() == Table::stages;

/// The equations of one Radau IIA step, for the changes z_i of the state at its nodes. In the
/// eigenbasis of Butcher's matrix, a Newton step is one real system of size N, and a complex one
/// for each pair of further stages.
template <RadauTable Table, class Jacobian, class T, std::size_t N,
          class = std::make_index_sequence<Table::stages>,
          class = std::make_index_sequence<Table::stages / 2>>
class RadauStages;

/// `I` counts the stages, and `P` the pairs.
template <RadauTable Table, class Jacobian, class T, std::size_t N, std::size_t... I,
          std::size_t... P>
class RadauStages<Table, Jacobian, T, N, std::index_sequence<I...>, std::index_sequence<P...>> {
    using X = Vector<T, N>;
    using Complex = detail::Complex<T>;
    using Pairs = std::array<Vector<Complex, N>, sizeof...(P)>;

  public:
    using Stages = std::array<X, Table::stages>;
    using Polynomial = DensePolynomial<T, N, Table::stages>;

    Stages z{};

    /// Over the whole step, since the last node is its end.
    [[nodiscard]] X& change() { return z.back(); }

    /// Guesses `z` for a step of `h` from the step before it.
    void extrapolate(const Polynomial& last, const T& h) {
        const T ratio = h / last.h;
        ((z[I] = last.change(1 + (weight<Table::nodes, I, T>() * ratio)) - last.terms[0]), ...);
    }

    /// The last factors serve a step that differs from theirs only by the rounding of time.
    template <class F, class Matrix>
    void prepare(const F& f, const T& h, const Matrix& jacobian) {
        h_ = h;
        if (!(1000 * magnitude(T(h - factored_for_)) <= magnitude(h))) {
            factored_for_ = h;
            factor_shifted(f, real_, shift<0>(), jacobian);
            (factor_shifted(f, complex_[P], complex_shift<P>(), jacobian), ...);
        }
    }

    /// For a new Jacobian.
    void drop_factors() { factored_for_ = 0; }

    /// Improves `z` by one simplified Newton step, and returns the correction.
    template <class F>
    Stages iterate(F& f, const Point<T, N>& from) {
        const Stages slopes{f(T(from.t + (h_ * weight<Table::nodes, I, T>())), from.x + z[I])...};
        const Stages& moved = with_mass(f);
        const X real = real_.solve(X::generate(
            from.x.size(),
            [g = in_eigenbasis<0>(slopes), w = in_eigenbasis<0>(moved),
             gamma = shift<0>()](std::size_t i) -> T { return g(i) - (gamma * w(i)); }));
        const Pairs pairs{
            complex_[P].solve(apart([&] { return complex_residual<P>(slopes, moved); }))...};
        const Stages correction = apart([&] {
            return Stages{from_eigenbasis<row_of<Table::from_eigenbasis, I>>(real, pairs)...};
        });
        for (std::size_t k = 0; k < Table::stages; ++k) {
            update_entries(z[k], [&](std::size_t i) -> T { return z[k][i] + correction[k][i]; });
        }
        return correction;
    }

    [[nodiscard]] Polynomial polynomial() const { return {.h = h_, .terms = {dense_term<I>()...}}; }

    [[nodiscard]] const LinearSolverFor<Jacobian, T, N>& real_system() const { return real_; }

  private:
    /// Inlined into so long a step, a change of basis is often left without SIMD instructions.
    template <class Body>
    static auto apart(Body body) {
        if constexpr (Table::stages > 3 && N > 4) {
            return inline_if_small<T, N>(body);
        } else {
            return body();
        }
    }

    /// M z, for each stage.
    template <class F>
    [[nodiscard]] decltype(auto) with_mass([[maybe_unused]] const F& f) const {
        if constexpr (WithMass<F>) {
            return Stages{mass_times(f, z[I])...};
        } else {
            return (z);
        }
    }

    template <std::size_t K>
    [[nodiscard]] T shift() const {
        return weight<Table::eigenvalues, K, T>() / h_;
    }

    template <std::size_t K>
    [[nodiscard]] Complex complex_shift() const {
        return Complex(shift<(2 * K) + 1>(), shift<(2 * K) + 2>());
    }

    template <std::size_t K>
    [[nodiscard]] Vector<Complex, N> complex_residual(const Stages& slopes,
                                                      const Stages& moved) const {
        constexpr std::size_t re = (2 * K) + 1;
        return Vector<Complex, N>::generate(
            slopes[0].size(), [f1 = in_eigenbasis<re>(slopes), f2 = in_eigenbasis<re + 1>(slopes),
                               w1 = in_eigenbasis<re>(moved), w2 = in_eigenbasis<re + 1>(moved),
                               both = complex_shift<K>()](std::size_t i) {
                return Complex(f1(i), f2(i)) - (both * Complex(w1(i), w2(i)));
            });
    }

    template <std::size_t K>
    [[nodiscard]] X dense_term() const {
        if constexpr (K == 0) {
            return z.back();
        } else {
            return weighted_sum<row_of<Table::dense, K - 1>>(T(1), z);
        }
    }

    /// As a function of the compartment, so that a long vector needs no pass of its own.
    template <std::size_t K>
    static auto in_eigenbasis(const Stages& v) {
        return sum_terms<row_of<Table::to_eigenbasis, K>>(T(1), v, std::index_sequence<I...>{});
    }

    template <const auto& Row>
    static X from_eigenbasis(const X& real, const Pairs& pairs) {
        return X::generate(real.size(), [&](std::size_t i) -> T {
            T sum = weight<Row, 0, T>() * real[i];
            ((sum = sum + (weight<Row, (2 * P) + 1, T>() * pairs[P][i].re) +
                    (weight<Row, (2 * P) + 2, T>() * pairs[P][i].im)),
             ...);
            return sum;
        });
    }

    LinearSolverFor<Jacobian, T, N> real_;
    std::array<LinearSolverFor<Jacobian, Complex, N>, sizeof...(P)> complex_;
    T h_{};
    T factored_for_{};
};

} // namespace odelith::detail

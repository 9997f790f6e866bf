#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/runge_kutta/implicit_layout.hpp>
#include <odelith/methods/runge_kutta/schur_form.hpp>
#include <odelith/methods/stiff/complex.hpp>
#include <odelith/methods/stiff/kept_factors.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The Schur form of the implicit part of a tableau's `a`, as rows of weights.
template <std::size_t Size>
struct CoupledBasis {
    using Row = std::array<DerivedWeight, Size>;

    std::array<Row, Size> to{};
    std::array<Row, Size> from{};
    std::array<Row, Size> coupling{}; ///< What is above the blocks of the diagonal.
    Row real{};                       ///< Of each eigenvalue.
    Row imaginary{};                  ///< In the first of a pair's two places.
    Row single{};                     ///< The eigenvalues that are not of a pair.
    std::array<std::size_t, Size + 1> pairs_before{};
    std::size_t largest = 0; ///< The place of the largest real part.
    bool is_singular = false;

    template <class Tab>
    constexpr CoupledBasis(const Tab& tableau, std::size_t first) {
        typename SchurForm<Size>::Matrix part{};
        for (std::size_t k = 0; k < Size * Size; ++k) {
            part[k / Size][k % Size] =
                tableau.a[first + (k / Size)][first + (k % Size)].template as<long double>();
        }
        const SchurForm<Size> form(part);
        for (std::size_t i = 0; i < Size; ++i) {
            imaginary[i].value = i + 1 < Size ? form.upper[i + 1][i] : 0;
            const bool opens_pair = !imaginary[i].is_zero();
            const bool closes_pair = i > 0 && !imaginary[i - 1].is_zero();
            real[i].value = magnitude(form.upper[i][i]) < 1e-7L ? 0 : form.upper[i][i];
            if (!opens_pair && !closes_pair) {
                single[i] = real[i];
                is_singular = is_singular || real[i].is_zero();
            }
            if (!closes_pair && magnitude(real[i].value) > magnitude(real[largest].value)) {
                largest = i;
            }
            pairs_before[i + 1] = pairs_before[i] + (opens_pair ? 1 : 0);
            for (std::size_t j = 0; j < Size; ++j) {
                to[i][j].value = form.to[i][j];
                from[i][j].value = form.from[i][j];
                coupling[i][j].value = j > i + (opens_pair ? 1 : 0) ? form.upper[i][j] : 0;
            }
        }
    }
};

template <const auto& Tab>
inline constexpr CoupledBasis<implicit_range<Tab>.last - implicit_range<Tab>.first> coupled_basis{
    Tab, implicit_range<Tab>.first};

template <class Matrix, class T, std::size_t N>
Vector<T, N> jacobian_times(const Matrix& jacobian, const Vector<T, N>& x) {
    auto image = Vector<T, N>::zeros(x.size());
    jacobian.for_each_entry(
        [&](std::size_t i, std::size_t j, const T& entry) { image[i] += entry * x[j]; });
    return image;
}

/// Newton's linear system for the slopes of coupled stages: M w_i - h J sum_j a_ij w_j = r_i. In
/// the Schur basis of `a` it falls apart into a real system of size N for each real eigenvalue, and
/// a complex one for each pair (Butcher, BIT 16, 1976).
template <const auto& Tab, class Jacobian, class T, std::size_t N, class Tape>
class CoupledSystem {
    using X = Vector<T, N>;
    using Complex = detail::Complex<T>;
    static constexpr std::size_t size = coupled_basis<Tab>.real.size();
    static constexpr auto to = coupled_basis<Tab>.to;
    static constexpr auto from = coupled_basis<Tab>.from;
    static constexpr auto coupling = coupled_basis<Tab>.coupling;
    static constexpr auto real = coupled_basis<Tab>.real;
    static constexpr auto imaginary = coupled_basis<Tab>.imaginary;
    static constexpr auto pairs_before = coupled_basis<Tab>.pairs_before;
    static constexpr std::size_t largest = coupled_basis<Tab>.largest;
    static constexpr FactorSlots<size> slots{coupled_basis<Tab>.single};

  public:
    using Stages = std::array<X, size>;

    template <class F, class Kept>
    Stages solve_all(const F& f, const Stages& residuals, const T& h, const Kept& jacobian) {
        return [&]<std::size_t... I>(std::index_sequence<I...>) {
            Stages w{weighted_sum<row_of<to, I>>(T(1), residuals)...};
            Stages images{}; // h J w
            (substitute<size - 1 - I>(f, w, images, h, jacobian), ...);
            return Stages{weighted_sum<row_of<from, I>>(T(1), w)...};
        }(std::make_index_sequence<size>{});
    }

    /// The real part of (M / (lambda h) - J)^-1 b, for the eigenvalue whose real part is `gamma`.
    [[nodiscard]] X solve(const X& b) const {
        if constexpr (imaginary[largest].is_zero()) {
            return real_[slots.of[largest]].solve(b);
        } else {
            const auto both = complex_[pairs_before[largest]].solve(Vector<Complex, N>::generate(
                b.size(), [&](std::size_t i) { return Complex(b[i]); }));
            return X::generate(b.size(), [&](std::size_t i) -> T { return both[i].re; });
        }
    }
    static T gamma() { return weight<real, largest, T>(); }

  private:
    /// Turns the right side in `w[I]` into the solution, once the later ones are known.
    template <std::size_t I, class F, class Kept>
    void substitute([[maybe_unused]] const F& f, [[maybe_unused]] Stages& w,
                    [[maybe_unused]] Stages& images, [[maybe_unused]] const T& h,
                    [[maybe_unused]] const Kept& jacobian) {
        if constexpr (!imaginary[I].is_zero()) {
            substitute_pair<I>(f, w, images, h, jacobian);
        } else if constexpr (!coupled_basis<Tab>.single[I].is_zero()) {
            const X side = add_weighted<row_of<coupling, I>>(w[I], T(1), images);
            const T inverse = 1 / weight<real, I, T>();
            const T shift = inverse / h;
            real_[slots.of[I]].prepare(f, shift, jacobian);
            w[I] = shift * real_[slots.of[I]].solve(side);
            if constexpr (I > 0) {
                images[I] = inverse * (mass_times(f, w[I]) - side);
            }
        } else if constexpr (I == 0 || imaginary[I - 1].is_zero()) { // an eigenvalue of 0
            w[I] = add_weighted<row_of<coupling, I>>(w[I], T(1), images);
            if constexpr (I > 0) {
                images[I] = h * jacobian_times(jacobian.by_state(), w[I]);
            }
        }
    }

    template <std::size_t I, class F, class Kept>
    void substitute_pair(const F& f, Stages& w, Stages& images, const T& h, const Kept& jacobian) {
        const X re = add_weighted<row_of<coupling, I>>(w[I], T(1), images);
        const X im = add_weighted<row_of<coupling, I + 1>>(w[I + 1], T(1), images);
        const Complex inverse =
            Complex(1) / Complex(weight<real, I, T>(), weight<imaginary, I, T>());
        const Complex shift(inverse.re / h, inverse.im / h);
        complex_[pairs_before[I]].prepare(f, shift, jacobian);
        const auto both = complex_[pairs_before[I]].solve(Vector<Complex, N>::generate(
            re.size(), [&](std::size_t i) { return shift * Complex(re[i], im[i]); }));
        w[I] = X::generate(re.size(), [&](std::size_t i) -> T { return both[i].re; });
        w[I + 1] = X::generate(re.size(), [&](std::size_t i) -> T { return both[i].im; });
        if constexpr (I > 0) {
            const X gap_re = mass_times(f, w[I]) - re;
            const X gap_im = mass_times(f, w[I + 1]) - im;
            const auto image = [&](std::size_t i) {
                return inverse * Complex(gap_re[i], gap_im[i]);
            };
            images[I] = X::generate(re.size(), [&](std::size_t i) -> T { return image(i).re; });
            images[I + 1] = X::generate(re.size(), [&](std::size_t i) -> T { return image(i).im; });
        }
    }

    std::array<KeptFactors<Jacobian, T, N, Tape>, slots.count> real_{};
    std::array<KeptFactors<Jacobian, Complex, N>, pairs_before[size]> complex_{};
};

} // namespace odelith::detail

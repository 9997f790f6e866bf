#pragma once

#include <odelith/core/error.hpp>
#include <odelith/methods/stability/boundary_locus.hpp>
#include <odelith/methods/stability/characteristic.hpp>
#include <odelith/methods/stability/complex_roots.hpp>
#include <odelith/methods/stability/step_scan.hpp>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>

namespace odelith {

/// pi(zeta, z): with steps of h, a multistep method turns x' = lambda x into a recurrence that has
/// the solution zeta^n for each root, where z = h lambda. It has `Powers` powers of z, and `N` of
/// zeta.
template <std::size_t Powers, std::size_t N>
class StabilityPolynomial {
    using Number = detail::stability::Number;

  public:
    constexpr explicit StabilityPolynomial(const detail::stability::Characteristic<Powers, N>& pi)
        : pi_(pi) {
        for (std::size_t m = 0; m < Powers; ++m) {
            pi_[m] = pi_[m].cleaned();
        }
    }

    /// Entry [m][j] belongs to z^m zeta^j.
    [[nodiscard]] constexpr std::array<std::array<double, N>, Powers> coefficients() const {
        std::array<std::array<double, N>, Powers> rows{};
        for (std::size_t m = 0; m < Powers; ++m) {
            rows[m] = pi_[m].template values<double>();
        }
        return rows;
    }

    /// The coefficients of the polynomial in zeta at this z, by rising powers.
    [[nodiscard]] constexpr std::array<std::complex<double>, N>
    at(const std::complex<double>& z) const {
        using namespace detail::stability;
        const auto p = in_zeta(widened(z));
        std::array<std::complex<double>, N> result{};
        for (std::size_t j = 0; j < N; ++j) {
            result[j] = narrowed(p[j]);
        }
        return result;
    }

    /// The root of the largest modulus. It is infinite where an implicit step has no solution.
    [[nodiscard]] constexpr std::complex<double> largest_root(const std::complex<double>& z) const {
        using namespace detail::stability;
        if (!detail::is_finite(z.real()) || !detail::is_finite(z.imag())) {
            detail::raise(ErrorCode::invalid_input, "the largest root needs a finite z");
        }
        const auto p = in_zeta(widened(z));
        if (p[N - 1] == Number()) {
            return narrowed(Number(unbounded));
        }
        Number largest;
        for (const Number& root : all_roots(p, N)) {
            largest = squared_modulus(root) > squared_modulus(largest) ? root : largest;
        }
        return narrowed(largest);
    }

    /// Stability changes only on the boundary locus, so one point speaks for the left half-plane if
    /// the locus stays out of it.
    [[nodiscard]] constexpr bool is_a_stable() const {
        return may_be_unbounded() && is_stable_at(-1) && !locus().enters_left_half();
    }

    /// A-stable, and all roots tend to 0 with 1 / z.
    [[nodiscard]] constexpr bool is_l_stable() const {
        return pi_[1].template resized<N - 1>().count() == 0 && is_a_stable();
    }

    /// The alpha of A(alpha)-stability, in degrees.
    [[nodiscard]] constexpr double angle() const {
        if (!may_be_unbounded() || !is_stable_at(-1)) {
            return 0;
        }
        return is_a_stable() ? 90 : static_cast<double>(locus().least_angle());
    }

    /// The largest b for which no root is outside the unit circle on [-b, 0].
    [[nodiscard]] constexpr double real_interval() const {
        using namespace detail::stability;
        if constexpr (Powers > 2) {
            return scan_steps([&](double h) { return is_stable_at(-static_cast<long double>(h)); },
                              1, false);
        } else {
            long double reached = 0;
            for (const long double crossing : locus().negative_crossings()) {
                if (!is_stable_at(-std::min((reached + crossing) / 2, (2 * reached) + 1))) {
                    return static_cast<double>(reached);
                }
                reached = crossing;
            }
            return static_cast<double>(is_stable_at(-(2 * reached) - 1) ? unbounded : reached);
        }
    }

  private:
    template <class T>
    [[nodiscard]] constexpr std::array<T, N> in_zeta(const T& z) const {
        std::array<T, N> p{};
        for (std::size_t m = Powers; m-- > 0;) {
            T* sum = p.data();
            for (const auto& term : pi_[m].of) {
                *sum = (*sum * z) + T(term.value);
                ++sum;
            }
        }
        return p;
    }

    [[nodiscard]] constexpr bool is_stable_at(long double z) const {
        return detail::stability::roots_within(in_zeta(z), 1 + 1e-12L);
    }

    /// The region of an explicit method, as a predictor-corrector is, has an end in each direction.
    [[nodiscard]] constexpr bool may_be_unbounded() const { return !pi_[1].of[N - 1].is_zero(); }

    /// Of a polynomial that is linear in z.
    [[nodiscard]] constexpr detail::stability::BoundaryLocus<N> locus() const {
        return {pi_[0], detail::stability::Terms<N>{} - pi_[1]};
    }

    detail::stability::Characteristic<Powers, N> pi_;
};

} // namespace odelith

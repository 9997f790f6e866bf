#pragma once

#include <odelith/methods/stability/inexact.hpp>
#include <odelith/methods/stability/real_roots.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith::detail::stability {

/// The curve z = rho(zeta) / sigma(zeta) for |zeta| = 1, which is where a root of a linear
/// multistep formula can cross the unit circle (Hairer and Wanner II, section V.1). With zeta = (1
/// + iy) / (1 - iy) and w = y^2, it is (real(w) + i y imaginary(w)) / size(w).
template <std::size_t N>
class BoundaryLocus {
  public:
    constexpr BoundaryLocus(const Terms<N>& rho, const Terms<N>& sigma)
        : rho_(on_axis(rho)), sigma_(on_axis(sigma)) {
        const AxisProduct<N> product(rho_, sigma_);
        real_ = product.real.cleaned();
        imaginary_ = product.imaginary.cleaned();
    }

    [[nodiscard]] constexpr bool enters_left_half() const {
        return first_negative(real_) != unbounded;
    }

    /// The least angle between the curve and the negative axis, in degrees. It is found where the
    /// angle is stationary, where the curve meets an axis, or at its end.
    [[nodiscard]] constexpr long double least_angle() const {
        if (const std::size_t n = real_.count();
            n > imaginary_.count() && real_.of[n - 1].value < 0) {
            return 0; // it ends along the negative axis
        }
        const auto e = real_.template resized<2 * N>();
        const auto f = imaginary_.template resized<2 * N>();
        Terms<2 * N> stationary; // (f + 2 w f') e - 2 w f e'
        for (std::size_t j = 0; j < N; ++j) {
            for (std::size_t k = 0; k < N; ++k) {
                const auto factor = static_cast<long double>(1 + (2 * j)) - (2.0L * k);
                stationary.of[j + k] = stationary.of[j + k] + (Inexact{factor} * f.of[j] * e.of[k]);
            }
        }
        long double least = unbounded;
        const auto consider = [&](long double w) {
            if (horner(real_.values(1), w) < 0) {
                least = std::min(least, square_root(w) * magnitude(horner(imaginary_.values(), w) /
                                                                   horner(real_.values(), w)));
            }
        };
        for (const long double w : sign_changes(stationary.cleaned().values())) {
            consider(w);
        }
        for (const long double w : sign_changes(imaginary_.values())) {
            consider(w);
        }
        for (const long double w : sign_changes(real_.values())) {
            consider(w * (1 - 1e-7L)); // beside it, as the curve may pass through 0 or infinity
            consider(w * (1 + 1e-7L));
        }
        return least < 1e-6L ? 0 : degrees_of(least);
    }

    /// The distances from 0 at which the curve meets the negative axis.
    [[nodiscard]] constexpr AxisPoints<N + 1> negative_crossings() const {
        AxisPoints<N + 1> crossings;
        const auto size = AxisProduct<N>(sigma_, sigma_).real;
        for (const long double w : sign_changes(imaginary_.values())) {
            if (horner(real_.values(1), w) < 0 && horner(size.values(-1), w) > 0) {
                crossings.at[crossings.count++] =
                    -horner(real_.values(), w) / horner(size.values(), w);
            }
        }
        // At zeta = -1, which may be a root of both.
        const std::size_t top = std::max({rho_.count(), sigma_.count(), std::size_t{1}}) - 1;
        if (rho_.of[top].value * sigma_.of[top].value < 0) {
            crossings.at[crossings.count++] = -rho_.of[top].value / sigma_.of[top].value;
        }
        for (std::size_t i = crossings.count; i < N + 1; ++i) {
            crossings.at[i] = unbounded;
        }
        std::sort(crossings.at.begin(), crossings.at.end());
        return crossings;
    }

  private:
    /// (1 - s)^(N - 1) p((1 + s) / (1 - s))
    static constexpr Terms<N> on_axis(const Terms<N>& p) {
        Terms<N> result;
        Terms<N> power{{Inexact{1}}};
        for (std::size_t k = N; k-- > 0;) {
            result.add({1}, Terms<N>(result), 1);
            result.add(p.of[k], power);
            power.add({-1}, Terms<N>(power), 1);
        }
        return result.cleaned();
    }

    Terms<N> rho_;
    Terms<N> sigma_;
    Terms<N> real_;
    Terms<N> imaginary_;
};

} // namespace odelith::detail::stability

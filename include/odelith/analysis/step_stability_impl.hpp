#pragma once

#include <odelith/analysis/map_derivative.hpp>
#include <odelith/analysis/spectrum.hpp>
#include <odelith/analysis/step_stability.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

namespace odelith::detail {

template <class>
Eigenvalues multipliers_of_map(const std::function<VectorXd(const VectorXd&)>& step,
                               const VectorXd& x, const MatrixXd& conserved, double h) {
    const MapDerivative map(step, x);
    if (!map.best.allFinite() || !map.next_best.allFinite()) {
        raise(ErrorCode::non_finite,
              "a step of {:.6g} from the equilibrium is not finite. Look in the "
              "stepper for a division by a compartment that is 0",
              h);
    }
    const Eigenvalues values = free_spectrum(map.best, conserved).values;
    const double other = spectral_radius(free_spectrum(map.next_best, conserved).values);
    if (std::abs(spectral_radius(values) - other) > 1e-3 * std::max(other, 1.0)) {
        raise(ErrorCode::not_converged,
              "a step of {:.6g} has no derivative at the equilibrium: the stepper jumps there, or "
              "is noisy",
              h);
    }
    return values;
}

template <class>
double first_unstable_step(const Spectrum& spectrum, const std::function<bool(double)>& stable) {
    const double fastest = spectral_radius(spectrum.values);
    if (fastest <= spectrum.noise) {
        return std::numeric_limits<double>::infinity();
    }
    // A method may make an undamped swing grow at any step, yet by less than rounding at short
    // ones.
    const bool swings = std::ranges::any_of(spectrum.values, [&](const auto& rate) {
        return -rate.real() <= spectrum.noise && std::abs(rate) > 0.5 * fastest;
    });
    double low = 0;
    double high = (swings ? 0.1 : 0.01) / fastest;
    while (stable(high)) {
        low = high;
        high *= high * fastest < 100 ? 1.03 : 1.5;
        if (high * fastest > 1e6) {
            return std::numeric_limits<double>::infinity();
        }
    }
    for (int halving = 0; halving < 55 && (low > 0 || !swings); ++halving) {
        const double middle = (low + high) / 2;
        (stable(middle) ? low : high) = middle;
    }
    return low * fastest < 1e-8 ? 0 : low;
}

} // namespace odelith::detail

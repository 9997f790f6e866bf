#pragma once

#include <odelith/analysis/map_derivative.hpp>
#include <odelith/analysis/spectrum.hpp>
#include <odelith/analysis/step_stability.hpp>
#include <odelith/methods/stability/step_scan.hpp>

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
    const bool swings = std::ranges::any_of(spectrum.values, [&](const auto& rate) {
        return -rate.real() <= spectrum.noise && std::abs(rate) > 0.5 * fastest;
    });
    return stability::scan_steps(stable, fastest, swings);
}

} // namespace odelith::detail

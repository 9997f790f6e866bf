#pragma once

#include <cmath>

// With these, the likelihoods of counts lose no digits at large counts or dispersions (Loader,
// "Fast and accurate computation of binomial probabilities", 2000). Unlike std::lgamma they write
// no global variable, on which chains in several threads would race.
namespace odelith::detail {

inline constexpr double half_log_two_pi = 0.9189385332046727;

/// ln x! - (x + 1/2) ln x + x - ln(2 pi) / 2, and its derivative, for x above 0.
struct StirlingError {
    double value = 0;
    double slope = 0;

    explicit StirlingError(double x) {
        double z = x;
        double product = 1;
        double by_x = 0; // of the product
        for (int steps = x < 10 ? static_cast<int>(11 - x) : 0; steps > 0; --steps) {
            z += 1;
            by_x = (by_x * z) + product;
            product *= z;
        }
        const double r = 1 / z;
        const double s = r * r;
        value =
            r *
            ((1.0 / 12) -
             (s * ((1.0 / 360) -
                   (s * ((1.0 / 1260) -
                         (s * ((1.0 / 1680) - (s * ((1.0 / 1188) - (s * (691.0 / 360360)))))))))));
        slope = -s *
                ((1.0 / 12) -
                 (s * ((1.0 / 120) -
                       (s * ((1.0 / 252) -
                             (s * ((1.0 / 240) - (s * ((1.0 / 132) - (s * (691.0 / 32760)))))))))));
        if (z != x) {
            const double log_z = std::log(z);
            const double log_x = std::log(x);
            value += ((z + 0.5) * log_z) - ((x + 0.5) * log_x) - (z - x) - std::log(product);
            slope += log_z - log_x + (0.5 * (r - (1 / x))) - (by_x / product);
        }
    }
};

/// ln x! - x ln x + x
inline double factorial_remainder(double x) {
    return x == 0 ? 0 : half_log_two_pi + (0.5 * std::log(x)) + StirlingError(x).value;
}

} // namespace odelith::detail

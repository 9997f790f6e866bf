#pragma once

#include "support/models.hpp"

#include <cmath>

namespace support {

/// The test problem of Diethelm, Ford and Freed.
struct Smooth {
    double a;

    double operator()(double t, double y) const {
        return (40320 / std::tgamma(9 - a) * std::pow(t, 8 - a)) -
               (3 * std::tgamma(5 + (a / 2)) / std::tgamma(5 - (a / 2)) *
                std::pow(t, 4 - (a / 2))) +
               (2.25 * std::tgamma(a + 1)) +
               std::pow((1.5 * std::pow(t, a / 2)) - std::pow(t, 4), 3) -
               std::pow(std::abs(y), 1.5);
    }

    [[nodiscard]] double exact(double t) const {
        return std::pow(t, 8) - (3 * std::pow(t, 4 + (a / 2))) + (2.25 * std::pow(t, a));
    }
};

/// E_0.5(-sqrt t), which solves D^0.5 y = -y.
inline double half_decay(double t) { return std::exp(t) * std::erfc(std::sqrt(t)); }

struct SteadyPush : Spiral {
    static State<double> rhs(double /*t*/, const State<double>& /*x*/,
                             const Parameters<double>& /*p*/) {
        return {1, 1};
    }
};

/// Orders 0.5 and 1.5 from rest, with slopes of 1.
inline auto steady_push() {
    return odelith::caputo(odelith::Problem<SteadyPush>{.span = {0, 1}}, {0.5, 1.5}, {0, 0});
}

} // namespace support

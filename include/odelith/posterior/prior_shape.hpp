#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace odelith::detail {

inline constexpr double no_bound = std::numeric_limits<double>::infinity();

/// A value with the logarithms that densities need, and the rate of change of each along some
/// coordinate. The logarithms stay exact where the value itself has rounded to 0 or 1.
struct PriorArgument {
    double x, x_rate;
    double log_x, log_x_rate;
    double log_rest, log_rest_rate; ///< Of 1 - x.

    static PriorArgument at(double x, double rate) {
        return {x, rate, std::log(x), rate / x, std::log1p(-x), -rate / (1 - x)};
    }
};

/// A distribution before truncation.
struct PriorShape {
    enum class Family : std::uint8_t {
        uniform,
        log_uniform,
        normal,
        log_normal,
        gamma,
        beta,
        student
    };
    struct Term {
        double value, rate;
    };

    Family family;
    double centre = 0;
    double scale = 1;
    double a = 0; ///< The shape of a gamma, the degrees of a t, or the first argument of a beta.
    double b = 0; ///< The rate of a gamma, or the second argument of a beta.

    [[nodiscard]] Term log_density(const PriorArgument& at) const {
        switch (family) {
        case Family::uniform:
            break;
        case Family::log_uniform:
            return {-at.log_x, -at.log_x_rate};
        case Family::normal: {
            const double z = (at.x - centre) / scale;
            return {-z * z / 2, -z * (at.x_rate / scale)};
        }
        case Family::log_normal: {
            const double z = (at.log_x - centre) / scale;
            return {std::isinf(z) ? -no_bound : (-z * z / 2) - at.log_x,
                    -((z / scale) + 1) * at.log_x_rate};
        }
        case Family::gamma:
            return {times(a - 1, at.log_x) - (b * at.x),
                    times(a - 1, at.log_x_rate) - (b * at.x_rate)};
        case Family::beta:
            return {times(a - 1, at.log_x) + times(b - 1, at.log_rest),
                    times(a - 1, at.log_x_rate) + times(b - 1, at.log_rest_rate)};
        case Family::student:
            return student(at);
        }
        return {0, 0};
    }

  private:
    /// A power of 0 contributes nothing, even at the edge of the support.
    static double times(double power, double logarithm) {
        return power == 0 ? 0 : power * logarithm;
    }

    [[nodiscard]] Term student(const PriorArgument& at) const {
        const double width = scale * std::sqrt(a);
        const double z = (at.x - centre) / width;
        const double root = std::hypot(1.0, z); // z * z overflows while the density still counts
        return {-(a + 1) * (std::abs(z) < 1 ? std::log1p(z * z) / 2 : std::log(root)),
                -(a + 1) * (z / root) * (at.x_rate / width / root)};
    }
};

} // namespace odelith::detail

#pragma once

#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <cmath>

namespace support {

/// The order seen when `steps` over the spiral are doubled. With a `remainder`, the last step is
/// that share of a full one. `long double` keeps high orders clear of rounding.
template <class Method>
double observed_order(const Method& method, int steps, double remainder = 0) {
    const auto problem = spiral<long double>(2);
    const auto error = [&](double count) {
        return distance(
            odelith::solve(problem, method, odelith::Step{2 / count}, odelith::final_state),
            Spiral::exact(2.0L));
    };
    const double coarse = steps + remainder;
    const double fine = (2 * steps) + remainder;
    return std::log(error(coarse) / error(fine)) / std::log(fine / coarse);
}

/// Checks both the order that a method states and the one that it shows.
template <class Method>
void check_order(int expected, int steps, const Method& method = {}) {
    CHECK(Method::order == expected);
    for (const double remainder : {0.0, 0.4}) {
        const double seen = observed_order(method, steps, remainder);
        CAPTURE(expected, remainder, seen);
        CHECK(std::abs(seen - expected) < 0.25);
    }
}

/// Checks the error at and between the steps, forward and backward, from 1e-4 to 1e-12. Errors
/// of single steps add up, so it may be some tens of tolerances; far less would be wasted work.
template <class Method>
void check_follows_tolerance() {
    for (int digits = 4; digits <= 12; ++digits) {
        const double tolerance = std::pow(10, -digits);
        double worst = 0;
        for (const auto& problem : {spiral(3), spiral(1, 2)}) {
            const auto run =
                odelith::solve(problem, Method{}, odelith::Tolerance{tolerance, tolerance});
            for (int i = 0; i <= 200; ++i) {
                const double t =
                    problem.span.start + ((problem.span.end - problem.span.start) * i / 200);
                worst = odelith::max(worst, distance(run(t), Spiral::exact(t)));
            }
        }
        CAPTURE(tolerance, worst);
        CHECK((worst < 30 * tolerance && worst > tolerance / 300));
    }
}

} // namespace support

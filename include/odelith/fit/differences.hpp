#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/core/warning.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Numbers read off a run, or their derivatives.
struct OutputValues {
    std::vector<double> values{};
    bool exact = true; ///< False if finite differences were used.
    Failure failure{};
    std::vector<Warning> warnings{};

    [[nodiscard]] double largest() const {
        double found = 0;
        for (const double value : values) {
            found = std::max(found, std::abs(value));
        }
        return found;
    }
};

using OutputValuesAt = std::function<OutputValues(double)>;

struct DifferenceQuotient {
    OutputValues slopes{.exact = false};
    OutputValues errors; ///< Their distances from those of third order, which also show noise.

    /// Fourth order, and to one side, since the other may lie beyond a bound.
    DifferenceQuotient(const OutputValuesAt& outputs_at, const OutputValues& centre, double origin,
                       double shift) {
        constexpr std::array weights{4.0, -3.0, 4.0 / 3, -0.25};
        constexpr std::array error_weights{1.0, -1.5, 1.0, -0.25};
        slopes.values.resize(centre.values.size());
        errors.values.resize(centre.values.size());
        for (std::size_t k = 0; k < weights.size() && !slopes.failure; ++k) {
            const OutputValues moved = outputs_at(origin + (static_cast<double>(k + 1) * shift));
            slopes.failure = moved.failure;
            for (std::size_t i = 0; i < moved.values.size(); ++i) {
                const double rise = (moved.values[i] - centre.values[i]) / shift;
                slopes.values[i] += weights[k] * rise;
                errors.values[i] += error_weights[k] * rise;
            }
        }
    }
};

/// A value's size says little of the scale on which it matters, so the shifts to try.
inline std::vector<double> shifts_for(double value, const Setting& setting) {
    constexpr double share = 2.17e-3; // not round, lest a period divide it
    const bool order = setting.part >= Setting::Part::order;
    // Orders above 1 are another kind of problem, so the differences must not cross there.
    const double sign = order && (value > 1.5 || (value > 0.5 && value <= 1)) ? -1 : 1;
    std::vector<double> shifts{sign * share * (value == 0 ? 0.01 : std::abs(value))};
    if (!order && std::abs(value) < 0.01) {
        shifts.insert(shifts.end(), {share / 100, share});
    }
    for (int tenths = 1; tenths <= (order ? 2 : 9); ++tenths) {
        shifts.push_back(shifts[0] * std::pow(10, -tenths));
    }
    return shifts;
}

inline OutputValues by_differences(double origin, const Setting& setting,
                                   const OutputValuesAt& outputs_at) {
    const OutputValues centre = outputs_at(origin);
    const double negligible = 1e-3 * centre.largest() / std::max(std::abs(origin), 1.0);
    OutputValues best{.values = std::vector<double>(centre.values.size()),
                      .exact = false,
                      .failure = centre.failure};
    double least_error = HUGE_VAL;
    bool flat = true;
    for (const double shift :
         centre.failure ? std::vector<double>() : shifts_for(origin, setting)) {
        DifferenceQuotient quotient(outputs_at, centre, origin, shift);
        // A shift that changes nothing may only be too small.
        const bool moved = quotient.slopes.largest() > 0;
        const double error = quotient.errors.largest() / (quotient.slopes.largest() + negligible);
        flat = flat && !moved && !quotient.slopes.failure;
        if (moved && !quotient.slopes.failure && error < least_error) {
            least_error = error;
            best = std::move(quotient.slopes);
        }
        if (least_error < 1e-5) {
            break;
        }
    }
    if (!flat && least_error > 1e-2) {
        best.failure = fail(ErrorCode::not_converged,
                            "differences give no two digits of the derivative by {}. Tighten the "
                            "tolerance, or write rhs with ode:: functions and no jumps",
                            setting.name);
    }
    return best;
}

} // namespace odelith::detail

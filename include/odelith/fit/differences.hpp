#pragma once

#include <odelith/core/difference_quotient.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/fit/observation_model.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

namespace odelith::detail {

using PredictionAt = std::function<Prediction(double)>;

inline double largest_of(const std::vector<double>& values) {
    double found = 0;
    for (const double value : values) {
        found = std::max(found, std::abs(value));
    }
    return found;
}

inline Vector<double, dynamic> as_vector(const std::vector<double>& values) {
    return Vector<double, dynamic>::generate(values.size(),
                                             [&](std::size_t i) { return values[i]; });
}

/// Orders above 1 are another kind of problem, so differences must not cross there.
inline double order_direction(double order) {
    return order > 1.5 || (order > 0.5 && order <= 1) ? -1 : 1;
}

/// A value's size says little of the scale on which it matters, so the shifts to try.
inline std::vector<double> shifts_for(double value, const Setting& setting) {
    constexpr double share = 2.17e-3; // not round, lest a period divide it
    const bool order = setting.part >= Setting::Part::order;
    const double sign = order ? order_direction(value) : 1;
    std::vector<double> shifts{sign * share * (value == 0 ? 0.01 : std::abs(value))};
    if (!order && std::abs(value) < 0.01) {
        shifts.insert(shifts.end(), {share / 100, share});
    }
    for (int tenths = 1; tenths <= (order ? 2 : 9); ++tenths) {
        shifts.push_back(shifts[0] * std::pow(10, -tenths));
    }
    return shifts;
}

/// The derivative of `centre`, as the `values` of the result.
inline Prediction by_differences(double origin, const Setting& setting, const Prediction& centre,
                                 const PredictionAt& outputs_at, bool rough) {
    const double negligible = 1e-3 * largest_of(centre.values) / std::max(std::abs(origin), 1.0);
    Prediction best{.values = std::vector<double>(centre.values.size()), .exact = false};
    double least_error = HUGE_VAL;
    bool flat = true;
    for (const double shift : shifts_for(origin, setting)) {
        bool failed = false;
        const auto values_at = [&](double value) {
            const Prediction outputs = failed ? centre : outputs_at(value);
            failed = failed || outputs.failure;
            return as_vector(failed ? centre.values : outputs.values);
        };
        const auto found =
            difference_quotient<4>(values_at, origin, as_vector(centre.values), shift);
        // A shift that changes nothing may only be too small.
        const bool moved = largest_magnitude(found.slope) > 0;
        const double error =
            largest_magnitude(found.error) / (largest_magnitude(found.slope) + negligible);
        flat = flat && !moved && !failed;
        if (moved && !failed && error < least_error) {
            least_error = error;
            best.values.assign(found.slope.begin(), found.slope.end());
        }
        if (least_error < (rough ? 1e-3 : 1e-5)) {
            break;
        }
    }
    if (!flat && least_error > (rough ? 0.1 : 1e-2)) {
        best.failure = fail(ErrorCode::not_converged,
                            "finite differences give fewer than two correct digits of the "
                            "derivative by {}. Tighten the "
                            "tolerance, or write rhs with ode:: functions and no jumps",
                            setting.name);
    }
    return best;
}

} // namespace odelith::detail

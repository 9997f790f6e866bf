#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/flows.hpp>
#include <odelith/core/math.hpp>

#include <numbers>

namespace odelith::detail {

/// A factor whose mean over a year of 365 days is 1.
template <class T>
constexpr T seasonal_factor(const T& day, const T& amplitude, const T& peak_day) {
    // A tape knows no values; whatever uses one also calls the model on reals.
    if constexpr (!RecordsFlows<T>) {
        if (anywhere(odelith::abs(compared(amplitude)) > 1)) [[unlikely]] {
            raise(ErrorCode::invalid_input, "the size of seasonality cannot be above 1, since a "
                                            "flow would be negative for a part of the year");
        }
    }
    return 1 + (amplitude * odelith::cos((day - peak_day) * T(2 * std::numbers::pi / 365)));
}

} // namespace odelith::detail

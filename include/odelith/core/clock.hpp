#pragma once

namespace odelith::detail {

/// The numbers of a `Calendar`, for code that needs no dates.
struct Clock {
    double origin = 0; ///< Time 0, in days since 1970.
    double unit = 0;   ///< The days in one unit of time; 0 if there is no calendar.

    friend bool operator==(const Clock&, const Clock&) = default;
};

} // namespace odelith::detail

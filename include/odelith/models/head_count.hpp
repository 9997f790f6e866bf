#pragma once

namespace odelith::detail {

/// A divisor that is never 0, and equals any real head count to rounding. `max` would do too, but
/// is not smooth, as `Taylor` needs.
template <class T>
constexpr T nonzero_count(const T& people) {
    return people + T(1e-30);
}

} // namespace odelith::detail

#pragma once

#include <cstdint>

namespace odelith::detail {

/// What a model's flows do with the time and the state, in one state and over a stretch of time.
struct TimeUse {
    bool reads = false;        ///< A rate depends on the time.
    bool hides_time = false;   ///< It hands the time to code that is not followed.
    bool hides_state = false;  ///< The same for the state.
    bool branches = false;     ///< It has an `if` on the time or the state.
    bool by_state = false;     ///< In another state, the answers on time may differ.
    bool may_switch = false;   ///< A comparison may change its result within the stretch.
    bool is_steep = false;     ///< A function changes so much in it that a pulse could lie between.
    std::uint64_t results = 0; ///< A hash of the results of the comparisons, at its start.
    double threshold = 0;      ///< The largest constant to which the state is compared.
};

} // namespace odelith::detail

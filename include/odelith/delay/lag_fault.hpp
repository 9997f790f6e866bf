#pragma once

#include <odelith/core/error.hpp>

#include <cstdint>

namespace odelith::detail {

/// Why `past` has no answer. A trial step may ask what the solution never does, so this becomes an
/// error only once no step will do.
struct LagFault {
    enum class Cause : std::uint8_t {
        none,
        bad_lag,
        above_longest,
        not_kept,
        bad_history,
        short_history
    };

    Cause cause = Cause::none;
    double t = 0;
    double lag = 0;
    double limit = 0; ///< The longest lag that has an answer.

    explicit operator bool() const { return cause != Cause::none; }

    [[nodiscard]] Failure failure() const {
        switch (cause) {
        case Cause::bad_lag:
            return fail(ErrorCode::invalid_input,
                        "the model asks for past({:.9g}) at t = {:.9g}, but a lag must be finite "
                        "and not negative. The state at t - lag is past(lag), not past(t - lag)",
                        lag, t);
        case Cause::above_longest:
            return fail(ErrorCode::limit_reached,
                        "the model asks for past({:.9g}) at t = {:.9g}, which is further back than "
                        "the longest lag of {:.9g}",
                        lag, t, limit)
                .with_remedy({"longest_lag", "Raise the problem's longest_lag"});
        case Cause::not_kept:
            return fail(ErrorCode::limit_reached,
                        "the model asks for past({:.9g}) at t = {:.9g}, which is further back than "
                        "the {:.9g} that was kept for its earlier lags",
                        lag, t, limit)
                .with_remedy({"longest_lag", "State the longest lag, as in "
                                             "delayed(problem, history, longest_lag)"});
        case Cause::bad_history:
            return fail(ErrorCode::invalid_input,
                        "the history at t = {:.9g} is not finite, or has other sizes than the "
                        "initial state",
                        t - lag);
        case Cause::short_history:
            return fail(ErrorCode::invalid_time,
                        "the model asks for past({:.9g}) at t = {:.9g}, but the run that is its "
                        "history does not include the time {:.9g}",
                        lag, t, t - lag);
        default:
            return {};
        }
    }
};

} // namespace odelith::detail

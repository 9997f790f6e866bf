#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/solve/step.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith::detail {

/// The times of a fixed-step run over a span.
template <Real T>
struct Grid {
    Span<T> span{};
    T h{}; ///< Signed.
    std::size_t steps = 0;
    std::size_t full_steps = 0; ///< All of the steps, or all but a shorter last one.

    constexpr Grid() = default;

    constexpr Grid(const Span<T>& over, const Step& step) : span(over) {
        const T length = magnitude(T(span.end - span.start));
        T size = static_cast<T>(step.size());
        const auto nearest = static_cast<std::size_t>((length / size) + T(0.5));
        const T excess = length - (static_cast<T>(nearest) * size);
        // The ends may have been written as doubles even where T is finer.
        const T rounding = max(epsilon<T>(), epsilon<double>()) * time_scale(span) +
                           2 * max(epsilon<T>(), step.resolution()) * length;
        if (nearest > 0 && magnitude(excess) <= rounding) {
            steps = full_steps = nearest;
            size = length / static_cast<T>(nearest);
        } else if (length > 0) {
            full_steps = excess < 0 ? nearest - 1 : nearest;
            steps = full_steps + 1;
        }
        h = direction(span) * size;
    }

    /// A product, not a running sum, so that rounding does not build up.
    [[nodiscard]] constexpr T inner_time(std::size_t k) const {
        return span.start + (static_cast<T>(static_cast<std::ptrdiff_t>(k)) * h);
    }

    [[nodiscard]] constexpr T time(std::size_t k) const {
        return k == steps ? span.end : inner_time(k);
    }

    /// The fewest steps that reach a time of the span.
    [[nodiscard]] constexpr std::size_t steps_to(const T& t) const {
        std::size_t k = std::min(static_cast<std::size_t>((t - span.start) / h), steps);
        while (k > 0 && !precedes(span, time(k - 1), t)) {
            --k;
        }
        while (precedes(span, time(k), t)) {
            ++k;
        }
        return k;
    }

    [[nodiscard]] constexpr T length_of_step(std::size_t k) const {
        return k < full_steps ? h : T(span.end - time(k));
    }
};

/// Refuses a step that cannot make a `Grid` of at most `limit` steps.
template <Real T>
constexpr Failure check_step(const Span<T>& span, const Step& step, std::size_t limit) {
    if (!is_finite(step.size()) || step.size() <= 0) {
        return fail(ErrorCode::invalid_input,
                    "the step is {}, but it must be finite and above 0; to run backward, reverse "
                    "the span",
                    step.size());
    }
    const double length = to_double(magnitude(T(span.end - span.start)));
    if (length / step.size() * (1 - 4 * step.resolution()) >
        min(static_cast<double>(limit), 1e18)) {
        return fail(ErrorCode::limit_reached,
                    "a step of {} needs {:.6g} steps from t = {} to {}, above the limit of {}",
                    step.size(), length / step.size(), to_double(span.start), to_double(span.end),
                    limit)
            .with_remedy({"Step", "Take a longer step, or raise Limits::steps"});
    }
    if (length > 0 && (step.size() <= to_double(T(2 * epsilon<T>() * time_scale(span))) ||
                       !is_finite(static_cast<T>(step.size())))) {
        return fail(ErrorCode::invalid_input,
                    "a step of {} cannot be resolved at times near {} in this scalar type; change "
                    "the step, move the span toward 0, or use a wider type",
                    step.size(), to_double(time_scale(span)));
    }
    return {};
}

} // namespace odelith::detail

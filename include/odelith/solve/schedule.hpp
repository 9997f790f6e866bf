#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/system.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/times.hpp>

#include <cstddef>
#include <limits>
#include <tuple>

namespace odelith::detail {

/// How many of these rising times lie below `t`, or with `or_equal` not above it.
template <class HeldTimes, Real T>
constexpr std::size_t count_below(const HeldTimes& times, const Span<T>& span, const T& t,
                                  bool or_equal) {
    std::size_t low = 0;
    for (std::size_t high = times.size(); low < high;) {
        const std::size_t middle = low + ((high - low) / 2);
        const T time = snap_to(span, times.template get<T>(middle));
        if (time < t || (or_equal && time == t)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

template <class HeldTimes, Real T>
constexpr std::size_t count_at(const HeldTimes& times, const Span<T>& span, const T& t) {
    return count_below(times, span, t, true) - count_below(times, span, t, false);
}

template <HasStops M, class Visit>
constexpr void for_each_stop_list(const M& model, const Visit& visit) {
    const auto& lists = model.stops();
    if constexpr (Iterable<decltype(lists)>) {
        visit(hold_times(lists));
    } else {
        std::apply([&](const auto&... list) { (visit(hold_times(list)), ...); }, lists);
    }
}

/// A view of all the stops of a run: its model's, the declared ones and those of its actions.
template <class P, class Options>
struct Schedule {
    using T = typename P::Scalar;

    const P& problem;
    const Options& options;

    [[nodiscard]] constexpr Failure check() const {
        Failure failure;
        for_each_list([&](const auto& times) {
            for (std::size_t i = 0; i < times.size() && !failure; ++i) {
                const T t = times.template get<T>(i);
                if (!is_finite(t)) {
                    failure = fail(ErrorCode::invalid_time,
                                   "a stop or action is at the time {}, but it must be finite",
                                   to_double(t));
                } else if (i > 0 && t < times.template get<T>(i - 1)) {
                    failure = fail(ErrorCode::invalid_time,
                                   "among the model's stops {} follows {}, but they must rise",
                                   to_double(t), to_double(times.template get<T>(i - 1)));
                }
            }
        });
        return failure;
    }

    /// From `start` to the next stop, or else to the end of the span.
    [[nodiscard]] constexpr Span<T> segment_from(const T& start) const {
        const Span<T>& span = problem.span;
        const bool forward = span.start < span.end;
        Span<T> segment{start, span.end};
        for_each_list([&](const auto& times) {
            const std::size_t below = count_below(times, span, start, forward);
            if (forward ? below < times.size() : below > 0) {
                const T stop = snap_to(span, times.template get<T>(forward ? below : below - 1));
                segment.end = precedes(span, stop, segment.end) ? stop : segment.end;
            }
        });
        return segment;
    }

    /// At a stop the window ends a rounding error short, so that `rhs` takes this segment's branch
    /// whether it tests `t < stop` or `t <= stop`.
    [[nodiscard]] constexpr Window<T> window(const Span<T>& segment) const {
        Window<T> window = window_of(segment);
        const T middle = window.earliest + ((window.latest - window.earliest) / 2);
        if (is_stop(window.earliest)) {
            window.earliest = min(window.earliest + margin(window.earliest), middle);
        }
        if (is_stop(window.latest)) {
            window.latest = max(window.latest - margin(window.latest), middle);
        }
        return window;
    }

  private:
    static constexpr T margin(const T& t) {
        return max(epsilon<T>() * magnitude(t), std::numeric_limits<T>::min());
    }

    [[nodiscard]] constexpr bool is_stop(const T& t) const {
        bool found = false;
        for_each_list(
            [&](const auto& times) { found = found || count_at(times, problem.span, t) > 0; });
        return found;
    }

    template <class Visit>
    constexpr void for_each_list([[maybe_unused]] Visit visit) const {
        const auto of_option = [&](std::size_t /*index*/, const auto& option) {
            visit(option.times);
        };
        for_each_option<OptionKind::stops>(options, of_option);
        for_each_option<OptionKind::action>(options, of_option);
        if constexpr (HasStops<typename P::Model>) {
            for_each_stop_list(problem.model, visit);
        }
    }
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/roots.hpp>
#include <odelith/delay/breaking_points.hpp>
#include <odelith/delay/lookups.hpp>

#include <cstddef>
#include <optional>
#include <vector>

namespace odelith::detail {

/// At the time `t`, the delayed time of a call of `past` meets a breaking point.
template <class T>
struct BreakCrossing {
    T t{};
    std::size_t call = 0;
    BreakingPoint<T> point;
    bool rises = true;
};

/// Follows each delayed time, t - lag, among the breaking points. Where it crosses one, a new one
/// arises. With a constant lag that time is known ahead; with another it is found as an event is.
template <class T, class RunLookups>
class BreakTracker {
  public:
    BreakingPoints<T> points;

    explicit BreakTracker(const BreakingPoints<T>& none) : points(none) {}

    /// After the first survey of a segment.
    void restart(RunLookups& lookups, const T& t) {
        places_.clear();
        settle(lookups, t);
    }

    /// After a step that has crossed nothing, with the lags at its end.
    void settle(RunLookups& lookups, const T& t) {
        for (std::size_t j = 0; j < lookups.calls.size(); ++j) {
            const T& lag = lookups.calls[j].lag;
            if (j == places_.size()) {
                places_.emplace_back();
                move(lookups, j, T(t - lag + lookups.rounding(t, lag)));
            }
            places_[j].margin = 2 * lookups.rounding(t, lag);
        }
    }

    /// Passes the points that constant lags meet at `t`, and returns when they meet the next.
    T pass_constant_lags(RunLookups& lookups, const T& t, T next) {
        for (const bool passing : {true, false}) {
            for (std::size_t j = 0; j < places_.size(); ++j) {
                const T lag = lookups.calls[j].lag;
                const T slack = lookups.rounding(t, lag) / 2;
                const BreakingPoint<T>* point = points.after(places_[j].passed);
                if (lookups.calls[j].varies || !(lag > 2 * slack)) {
                    continue;
                }
                for (; passing && point != nullptr && point->time + lag <= t + slack;
                     point = points.after(places_[j].passed)) {
                    move(lookups, j, point->time);
                    points.add({t, point->power + points.order()}, lookups.longest_seen());
                }
                if (!passing && point != nullptr &&
                    point->time + lag < next - (lookups.rounding(T(point->time + lag), lag) / 2)) {
                    next = point->time + lag;
                }
            }
        }
        return next;
    }

    /// With the lags of the last survey, at `t`.
    [[nodiscard]] bool any_has_crossed(const RunLookups& lookups, const T& t) const {
        return count_where(places_.size(),
                           [&](std::size_t j) { return crossed(lookups, j, t).has_value(); }) > 0;
    }

    /// The first between these times. `survey(t)` sets the lags at a time.
    template <class Survey>
    std::optional<BreakCrossing<T>> first_crossing(const RunLookups& lookups, const Survey& survey,
                                                   const T& from, const T& to) const {
        constexpr int parts = 16;
        std::optional<BreakCrossing<T>> first;
        for (int k = 1; k <= parts && !first; ++k) {
            const T before = from + ((to - from) * static_cast<T>(k - 1) / parts);
            const T after = k == parts ? to : T(from + ((to - from) * static_cast<T>(k) / parts));
            survey(after);
            for (std::size_t j = 0; j < places_.size(); ++j) {
                if (auto crossing = crossed(lookups, j, after)) {
                    locate(lookups, survey, before, *crossing);
                    first = first && first->t <= crossing->t ? first : crossing;
                    survey(after);
                }
            }
        }
        return first;
    }

    /// Takes the crossing to be at `t`, where the last survey was.
    void pass(RunLookups& lookups, const BreakCrossing<T>& crossing, const T& t) {
        const T lag = lookups.calls[crossing.call].lag;
        const T time = t - lag;
        const T slack = lookups.rounding(t, lag);
        const T passed = crossing.rises ? max(crossing.point.time, time)
                                        : min(T(crossing.point.time - slack), time);
        move(lookups, crossing.call, passed);
        places_[crossing.call].margin = 2 * (slack + magnitude(T(passed - time)));
        points.add({t, crossing.point.power + points.order()}, lookups.longest_seen());
    }

  private:
    struct Place {
        T passed{}; ///< The points up to this time lie behind the delayed time.
        T margin{}; ///< Lest the error in a crossing's time be taken for a crossing back.
    };

    void move(RunLookups& lookups, std::size_t j, const T& passed) {
        places_[j].passed = passed;
        points.jumps_around(passed, lookups.calls[j].low, lookups.calls[j].high);
        lookups.calls[j].from = Lookup<T>::never();
    }

    [[nodiscard]] std::optional<BreakCrossing<T>> crossed(const RunLookups& lookups, std::size_t j,
                                                          const T& t) const {
        if (!lookups.calls[j].varies) {
            return std::nullopt;
        }
        const T time = t - lookups.calls[j].lag;
        const auto& [passed, margin] = places_[j];
        if (const auto* const next = points.after(passed);
            next != nullptr && time > next->time + margin) {
            return BreakCrossing<T>{t, j, *next, true};
        }
        if (const auto* const last = points.not_after(passed);
            last != nullptr && time < last->time - margin) {
            return BreakCrossing<T>{t, j, *last, false};
        }
        return std::nullopt;
    }

    template <class Survey>
    static void locate(const RunLookups& lookups, const Survey& survey, const T& before,
                       BreakCrossing<T>& crossing) {
        const auto distance = [&](const T& t) -> T {
            survey(t);
            const T ahead = crossing.point.time - (t - lookups.calls[crossing.call].lag);
            return crossing.rises ? ahead : T(-ahead);
        };
        const Reading<T> low{before, distance(before)};
        crossing.t =
            low.value > 0 ? find_root(distance, low, {crossing.t, distance(crossing.t)}) : before;
    }

    std::vector<Place> places_; ///< For each call.
};

} // namespace odelith::detail

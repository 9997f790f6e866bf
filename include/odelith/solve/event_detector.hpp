#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/solve/crossing_search.hpp>
#include <odelith/solve/interventions.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Finds the events among a run's options in each step, in order of time.
template <class P, class... Options>
class EventDetector {
    using T = typename P::Scalar;
    using State = typename P::State;
    using Parameters = typename P::Parameters;
    using Held = std::tuple<Options...>;
    static constexpr auto count =
        static_cast<std::size_t>(option_count<OptionKind::event, Options...>);

  public:
    constexpr void keep_log(std::vector<Occurrence<State>>& log) { log_ = &log; }

    /// The step was cut short at an event that has yet to act, or to end the run.
    [[nodiscard]] constexpr bool interrupted() const { return interrupted_; }

    /// Forgets the way so far, and what it found beyond `t`. A sign that changes in between, as by
    /// an action, is no crossing.
    constexpr void disarm(const Span<T>& span, const T& t) {
        armed_ = interrupted_ = false;
        for (Record& record : records_) {
            record.fired =
                record.fired && precedes(span, t, *record.fired) ? std::nullopt : record.fired;
        }
    }

    /// Lets the events that interrupted the step act. True if one of them ends the run.
    constexpr bool act(const Held& options, const T& t, State& x, Parameters& p,
                       Warnings& warnings) const {
        bool ends = false;
        for_each_option<OptionKind::event>(options, [&](std::size_t i, const auto& event) {
            if (interrupted_ && records_[i].due) {
                call_action(event.act, t, x, p, warnings);
                ends = ends || event.ends_run;
            }
        });
        return ends;
    }

    /// Searches the step, in which `state_at(t)` is the solution, and cuts it short if need be.
    template <class F, class StateAt>
    [[gnu::noinline]] constexpr Failure search(const Held& options, const F& f, const T& origin,
                                               StepEnds<T, dimension<P>>& ends,
                                               const StateAt& state_at, int intervals) {
        const Span<T> step{ends.from.t, ends.to.t};
        // That of the time itself, and what the state has gathered; `float` can spare little.
        const T gathered = (std::same_as<T, float> ? 8 : 256) * magnitude(T(step.end - origin));
        const T rounding = epsilon<T>() * ((2 * time_scale(step)) + gathered);
        const auto each = [&](auto visit) {
            for_each_option<OptionKind::event>(options, [&](std::size_t i, const auto& event) {
                visit(i, event, [&](const T& t) {
                    return read(i, event, t, f.fields_of(state_at(t)), f.parameters());
                });
            });
        };
        each([&](std::size_t i, const auto& event, const auto& g) {
            if (!armed_) {
                records_[i].search.restart({step.start, g(step.start)});
            }
            records_[i].search.enter(step.end, intervals);
            records_[i].find_next(event, g, rounding);
        });
        armed_ = true;
        for (auto first = earliest(step); first && !interrupted_ && !failure_;
             first = earliest(step)) {
            // Events on the same threshold all fire, though rounding may set them slightly apart.
            T last = *first;
            each([&](std::size_t i, const auto& event, const auto& g) {
                Record& record = records_[i];
                record.due = record.next && magnitude(T(*record.next - *first)) <= rounding;
                if (record.due) {
                    const T t = *record.next;
                    last = precedes(step, last, t) ? t : last;
                    const bool endless =
                        event.interrupts() && record.accumulates(t, g, step, origin, rounding);
                    fire(options, i, t, f.fields_of(state_at(t)), event.interrupts(), endless);
                    record.find_next(event, g, rounding, !event.interrupts());
                }
            });
            if (interrupted_) {
                ends.to = {.t = last, .x = state_at(last)};
                const T earlier =
                    last - (direction(step) * min(rounding, magnitude(T(last - step.start))));
                each([&](std::size_t i, const auto& /*event*/, const auto& g) {
                    records_[i].search.rewind({last, g(last)}, g(earlier));
                });
            }
        }
        for (std::size_t i = 0; i < count && !failure_; ++i) {
            if (records_[i].search.exhausted()) {
                failure_ = fail(ErrorCode::limit_reached,
                                "the function of event {} varies too fast to follow through the "
                                "step from t = {:.13g}; take shorter steps",
                                i, to_double(step.start));
            }
        }
        return std::exchange(failure_, {});
    }

  protected:
    struct Record {
        CrossingSearch<T> search;
        std::optional<T> next;
        std::optional<T> fired;
        T gap{};     ///< Between the last two firings.
        T ratio = 1; ///< Of that gap to the one before it, up to 1.
        bool due = false;

        /// Whether a firing at `t` follows the last so closely that the run cannot get past them.
        /// Time may fail to tell them apart, now or after one more gap. Or, as the gaps shrink, the
        /// function comes to stay so near 0 that rounding will soon hide a crossing.
        template <class G>
        constexpr bool accumulates(const T& t, const G& g, const Span<T>& step, const T& origin,
                                   const T& rounding) {
            const T earlier_gap = std::exchange(gap, magnitude(T(t - fired.value_or(origin))));
            const T earlier_ratio =
                std::exchange(ratio, gap < earlier_gap ? T(gap / earlier_gap) : T(1));
            // The next bounce must rise above the depth at which rounding left this one.
            const T shrinking = max(ratio, earlier_ratio);
            if (!fired || gap * shrinking * shrinking <= 16 * rounding) {
                return fired.has_value();
            }
            const T lead = max(gap / (std::same_as<T, float> ? 100 : 100'000), 4 * rounding);
            if (!(gap < T(0.9999) * earlier_gap && 2 * lead < magnitude(T(t - step.start)))) {
                return false;
            }
            const auto height = [&](const T& back) -> T {
                return static_cast<T>(-search.side()) * g(T(t - (direction(step) * back)));
            };
            const T close = height(lead);
            return close < search.peak() / 1000 && height(2 * lead) <= close;
        }

        template <class Event, class G>
        constexpr void find_next(const Event& event, const G& g, const T& rounding,
                                 bool wanted = true) {
            for (next = wanted ? search.next(g) : std::nullopt; next; next = search.next(g)) {
                // An action that turns the state around sends it straight back through the same 0.
                const bool echo = fired && magnitude(T(*next - *fired)) <= rounding;
                if (event.crossing == Crossing::either
                        ? !echo
                        : static_cast<int>(event.crossing) == search.side()) {
                    return;
                }
            }
        }
    };

    template <class Event>
    constexpr T read(std::size_t i, const Event& event, const T& t, const State& x,
                     const Parameters& p) {
        static_assert(!std::same_as<decltype(call_with_some(event.condition, t, x, p)), bool>,
                      "odelith: an event's function returns a number that passes through 0: write "
                      "x.I - 0.1, not x.I > 0.1");
        const auto value = static_cast<T>(call_with_some(event.condition, t, x, p));
        if (!is_finite(value) && !failure_) {
            failure_ = fail(ErrorCode::non_finite,
                            "the function of event {} is {} at t = {:.13g}, but it must be finite",
                            i, to_double(value), to_double(t));
        }
        return failure_ ? T(0) : value;
    }

    [[nodiscard]] constexpr std::optional<T> earliest(const Span<T>& step) const {
        std::optional<T> first;
        for (const Record& record : records_) {
            if (record.next && (!first || precedes(step, *record.next, *first))) {
                first = record.next;
            }
        }
        return first;
    }

    constexpr void fire(const Held& options, std::size_t i, const T& t, const State& x,
                        bool interrupts, bool endless) {
        const std::size_t limit = option_or(options, Limits{}).events;
        records_[i].fired = t;
        if (endless) {
            failure_ = fail(ErrorCode::limit_reached,
                            "event {} fires over and over at t = {:.13g}, so time cannot go on. If "
                            "events switch back and forth, set their thresholds apart",
                            i, to_double(t));
        } else if (++firings_ > limit) {
            failure_ =
                fail(ErrorCode::limit_reached,
                     "event {} at t = {:.13g} passes the limit of {} events; raise Limits::events",
                     i, to_double(t), limit);
        } else if (log_ != nullptr) {
            log_->push_back({.event = i, .t = t, .x = x});
        }
        interrupted_ = interrupted_ || interrupts;
    }

    std::array<Record, count> records_{};
    std::vector<Occurrence<State>>* log_ = nullptr;
    Failure failure_;
    std::size_t firings_ = 0;
    bool armed_ = false;
    bool interrupted_ = false;
};

} // namespace odelith::detail

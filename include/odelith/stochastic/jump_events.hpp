#pragma once

#include <odelith/solve/event_detector.hpp>

#include <concepts>
#include <cstddef>
#include <tuple>
#include <utility>

namespace odelith::detail {

/// The function of a terminal event that also fires when an action has taken it to 0 or above.
template <class Function>
struct Threshold : Function {};

template <class>
inline constexpr bool is_threshold = false;
template <class Function>
inline constexpr bool is_threshold<Threshold<Function>> = true;

/// Finds the events in a step of a stochastic run, where the state is held and then jumps. An event
/// fires at the jump that takes its function to 0 or across it.
template <class P, class... Options>
class JumpEventDetector : public EventDetector<P, Options...> {
    using State = typename P::State;
    using Ends = StepEnds<double, dimension<P>>;

  public:
    template <class F, class StateAt>
    Failure search(const std::tuple<Options...>& options, const F& f, double origin, Ends& ends,
                   const StateAt& state_at, int /*intervals*/) {
        if (starts_above_threshold(options, f, ends.from)) {
            ends.to = ends.from;
            return std::exchange(this->failure_, {});
        }
        if (reads_time(options) && ends.to.t > ends.from.t) {
            Ends held{ends.from, {ends.to.t, ends.from.x}};
            if (Failure failure = EventDetector<P, Options...>::search(
                    options, f, origin, held, [&](double /*t*/) { return ends.from.x; }, 4)) {
                return failure;
            }
            ends.to = {held.to.t, state_at(held.to.t)};
            if (this->interrupted_ && this->log_ != nullptr) {
                for (auto entry = this->log_->rbegin();
                     entry != this->log_->rend() && entry->t == ends.to.t; ++entry) {
                    assign(entry->x, ends.to.x);
                }
            }
        }
        if (ends.to.x != ends.from.x) {
            this->armed_ = false;
            search_jump(options, f, ends);
        }
        return std::exchange(this->failure_, {});
    }

  private:
    template <class F>
    bool starts_above_threshold(const std::tuple<Options...>& options, const F& f,
                                const PointOf<State>& at) {
        for_each_option<OptionKind::event>(options, [&]<class E>(std::size_t i, const E& event) {
            if constexpr (is_threshold<decltype(E::condition)>) {
                if (this->read(i, event, at.t, f.fields_of(at.x), f.parameters()) >= 0) {
                    this->fire(options, i, at.t, f.fields_of(at.x), true, false);
                }
            }
        });
        if (this->interrupted_) {
            for_each_option<OptionKind::event>(options, [&]<class E>(std::size_t i, const E&) {
                this->records_[i].due = is_threshold<decltype(E::condition)>;
            });
        }
        return this->interrupted_;
    }

    static bool reads_time(const std::tuple<Options...>& options) {
        bool found = false;
        for_each_option<OptionKind::event>(options, [&]<class E>(std::size_t, const E& event) {
            using Condition = const decltype(event.condition)&;
            found = found || std::invocable<Condition, const double&, const State&> ||
                    std::invocable<Condition, const double&, const State&,
                                   const typename P::Parameters&>;
        });
        return found;
    }

    template <class F>
    void search_jump(const std::tuple<Options...>& options, const F& f, const Ends& ends) {
        const double t = ends.to.t;
        const bool was_interrupted = this->interrupted_;
        for_each_option<OptionKind::event>(options, [&](std::size_t i, const auto& event) {
            const double before = this->read(i, event, t, f.fields_of(ends.from.x), f.parameters());
            const double after = this->read(i, event, t, f.fields_of(ends.to.x), f.parameters());
            bool& due = this->records_[i].due;
            due = due && was_interrupted;
            const bool fires = !this->failure_ && !due &&
                               ((before < 0 && after >= 0 && event.crossing != Crossing::falling) ||
                                (before > 0 && after <= 0 && event.crossing != Crossing::rising));
            if (fires) {
                due = true;
                this->fire(options, i, t, f.fields_of(ends.to.x), event.interrupts(), false);
            }
        });
    }
};

} // namespace odelith::detail

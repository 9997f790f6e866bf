#pragma once

#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/ensemble/lanes/run_lanes.hpp>
#include <odelith/stochastic/gillespie.hpp>
#include <odelith/stochastic/lane_traits.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>

namespace odelith::detail {

/// Gillespie's method with a run in each lane. A lane takes the next member as soon as its run
/// ends.
template <class Task>
class GillespieLanes {
    using P = typename Task::Problem;
    using M = typename P::Model;
    using L = StochasticLanes<P>;
    using Pool = LanePool<Task, L>;
    using State = StateOf<M, L>;

  public:
    static constexpr bool lockstep = false;

    GillespieLanes(const Task& task, std::span<const P> members,
                   std::span<typename Task::Outcome> results)
        : pool_(task, members, results), x_(zeros_like<State>(members.front().initial)), next_(x_),
          limit_(option_or(task.options, Limits{}).steps.value_or(stochastic_step_limit)) {}

    void run() {
        for (pool_.load(*this); pool_.busy() != 0; pool_.load(*this)) {
            take_events();
            attend();
        }
    }

    [[nodiscard]] bool takes(const P& member) const {
        const TimeUse use = time_use_of(member.model, {member.span.start, member.span.start},
                                        member.initial, member.parameters);
        return !use.reads && !use.by_state;
    }

    [[nodiscard]] bool can_share(const P& /*a*/, const P& /*b*/) const { return true; }

    void assign(std::size_t lane, const P& member) {
        start_.set(lane, member.span.start);
        t_.set(lane, 0);
        length_.set(lane, member.span.end - member.span.start);
        counter_.set(lane, 0);
        stream_.set(lane, stream_of(member));
        set_due(lane);
    }

  private:
    /// So many rounds at most go by before the limit and divergence are looked at.
    static constexpr int longest_batch = 4096;

    void set_due(std::size_t lane) {
        double due = pool_.problem(lane).span.end;
        if constexpr (Pool::has_times) {
            due = pool_.wants_sample(lane) ? pool_.sample_time(lane) : due;
        }
        due_.set(lane, due - start_.get(lane));
    }

    /// Takes an event in each lane, until one passes an output time or is unfit. `before_` then
    /// holds the states before that last round.
    void take_events() {
        detail::assign(x_, pool_.x);
        inline_all<L>([&] {
            constexpr bool is_small = !NeedsBuffers<M, L>;
            std::conditional_t<is_small, State, State&> x = x_;
            std::conditional_t<is_small, State, State&> next = next_;
            const auto& p = pool_.parameters();
            const M& model = pool_.model();
            const std::uint64_t busy = pool_.busy();
            LaneWords<L::register_count> counter = counter_;
            L t = t_;
            for (int rounds = 1;; ++rounds) {
                const auto [wait, share] = draw_event(counter, stream_);
                counter += 1;
                const RateSum<L> rates = total_rate(model, start_, x, p);
                t = t + rates.time_for(wait);
                const auto good = rates.is_good();
                const auto goes_on = good && t < due_;
                fire(next, model, start_, x, p,
                     odelith::where(good, share * rates.total, L(infinite_value)));
                if ((~goes_on.lanes() & busy) != 0 || rounds == longest_batch) [[unlikely]] {
                    arrived_ = ~goes_on.lanes() & busy;
                    unfit_ = ~good.lanes() & busy;
                    break;
                }
                take_over(x, next);
            }
            counter_ = counter;
            t_ = t;
            before_ = flatten(x);
            pool_.x = flatten(next);
        });
    }

    void attend() {
        for_each_lane(pool_.busy(), [&](std::size_t lane) {
            if (lanes_diverged || (unfit_ >> lane & 1) != 0 || counter_.get(lane) > limit_) {
                pool_.solve_alone(lane);
            }
        });
        const std::uint64_t arrived = arrived_ & pool_.busy();
        if constexpr (Pool::has_times) {
            pool_.take_samples(
                arrived, {odelith::where(t_ < length_, start_ + t_, L(infinite_value)), pool_.x},
                [&](const L& /*t*/) { return before_; }, [](std::uint64_t /*lanes*/) {});
        }
        for_each_lane(arrived, [&](std::size_t lane) {
            if (t_.get(lane) < length_.get(lane)) {
                set_due(lane);
                return;
            }
            set_lane(pool_.x, lane, get_lane(before_, lane));
            const auto draws = static_cast<std::size_t>(counter_.get(lane));
            pool_.store_result(lane, {.steps = draws - 1, .evaluations = draws});
        });
    }

    Pool pool_;
    State x_;
    State next_;
    typename Pool::X before_{};
    L start_{}; ///< The other times count from it. The model is given it, and does not use it.
    L length_{};
    L t_{};
    L due_{};
    LaneWords<L::register_count> counter_;
    LaneWords<L::register_count> stream_;
    std::size_t limit_;
    std::uint64_t arrived_ = 0;
    std::uint64_t unfit_ = 0;
};

template <class Task>
void run_lanes(const Gillespie& /*method*/, const Task& task, BlockOf<Task> members,
               OutcomesOf<Task> results) {
    std::make_unique<GillespieLanes<Task>>(task, members, results)->run();
}

} // namespace odelith::detail

#pragma once

#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/scalars/lane_powers.hpp>
#include <odelith/solve/first_step.hpp>
#include <odelith/solve/small_value_monitor.hpp>
#include <odelith/solve/step_control.hpp>
#include <odelith/solve/tolerance.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace odelith::detail {

/// Takes adaptive steps for many members at once, each with a time and a step of its own. A lane
/// that finishes takes the next member. The rules are those of `AdaptiveStepping`,
/// with a choice between lanes for each of their branches.
template <class Task, class L>
class AdaptiveLanes {
    using P = typename Task::Problem;
    using T = typename P::Scalar;
    using Pool = LanePool<Task, L>;
    using F = typename Pool::F;
    using X = typename Pool::X;
    using Mask = typename L::Mask;
    using Stepper = decltype(make_adaptive_stepper(std::declval<const typename Task::Method&>(),
                                                   std::declval<For<OnLanes<P, L>>>()));
    using Monitor = SmallValueMonitor<typename P::State>;
    static constexpr std::size_t size = dimension<P>;
    static constexpr bool proposes = Proposes<Stepper, F>;

  public:
    static constexpr bool lockstep = false;

    AdaptiveLanes(const Task& task, std::span<const P> members,
                  std::span<typename Task::Outcome> results)
        : pool_(task, members, results), slope_(pool_.x), lower_(pool_.x), upper_(pool_.x),
          one_scale_(error_scale(task.stepping, members.front().initial)),
          fresh_monitor_(one_scale_.absolute.size()),
          bounds_(option_or(task.options, StepBounds{})),
          limit_(option_or(task.options, Limits{}).steps.value_or(adaptive_step_limit)) {
        scale_ = {.relative = one_scale_.relative,
                  .absolute = X::generate(one_scale_.absolute.size(), [&](std::size_t i) -> L {
                      return one_scale_.absolute[i];
                  })};
        fresh_monitor_.set_tolerance(one_scale_.relative, one_scale_.absolute);
    }

    void run() {
        for (pool_.load(*this); pool_.busy() != 0; pool_.load(*this)) {
            std::size_t count = max_trials_at_once;
            for_each_lane(pool_.busy(), [&](std::size_t lane) {
                count = std::min(count, limit_ - slots_[lane].trials);
            });
            retire(inline_all<L>([&] { return try_steps(count); }));
        }
    }

    /// Also works out how the member would start, for `assign`.
    bool takes(const P& member) {
        auto f = pool_.system(member);
        const Point<T, size> start{.t = member.span.start, .x = flatten(member.initial)};
        first_step_.slope = f(start.t, start.x);
        if (!all_finite(first_step_.slope)) {
            return false;
        }
        first_step_.h = bounds_.first ? static_cast<T>(*bounds_.first)
                                      : first_step(f, start, first_step_.slope, member.span.end,
                                                   one_scale_, Stepper::error_order());
        first_step_.evaluations = f.work().evaluations;
        return true;
    }

    [[nodiscard]] static bool can_share(const P& /*a*/, const P& /*b*/) { return true; }

    void assign(std::size_t lane, const P& member) {
        slots_[lane] = {.evaluations = first_step_.evaluations};
        set_lane(slope_, lane, first_step_.slope);
        stepping_.t.set(lane, member.span.start);
        stepping_.h.set(lane, first_step_.h);
        stepping_.last_log_error.set(lane, 0);
        stepping_.greatest_factor.set(
            lane, proposes && bounds_.first ? 1 : static_cast<T>(control.greatest_factor));
        stepping_.rejected.set(lane, 0);
        end_.set(lane, member.span.end);
        sign_.set(lane, direction(member.span));
        longest_.set(lane, longest_step(member.span, bounds_));
        plan_next_pause(lane);
        Monitor& monitor = monitors_[lane] = fresh_monitor_;
        const Point<T, size> start{.t = member.span.start, .x = flatten(member.initial)};
        for (std::size_t i = 0; i < start.x.size(); ++i) {
            monitor.start(i, start);
        }
        load_bounds(lane);
    }

  private:
    static constexpr PiControl control{};
    /// Bounds the work spent on lanes that have diverged.
    static constexpr std::size_t max_trials_at_once = 1024;

    struct Slot {
        std::size_t trials = 0;
        std::size_t evaluations = 0;
    };

    struct FirstStep {
        Vector<T, size> slope{};
        T h{};
        std::size_t evaluations = 0;
    };

    /// What changes with every trial.
    struct StepState {
        L t;
        L h;
        L last_log_error;
        L greatest_factor; ///< 1 after a rejection.
        L rejected;
    };

    struct Batch {
        std::size_t trials = 0;
        std::size_t evaluations = 0;
        std::uint64_t stuck = 0;
        std::uint64_t outside = 0; ///< The last step left the bounds of these lanes' monitors.
    };

    void plan_next_pause([[maybe_unused]] std::size_t lane) {
        if constexpr (Pool::has_times) {
            const T never = sign_.get(lane) * std::numeric_limits<T>::infinity();
            next_sample_.set(lane, pool_.wants_sample(lane) ? pool_.sample_time(lane) : never);
        }
    }

    /// Until a lane has arrived, is stuck or needs inspection. Idle lanes stay at their ends, with
    /// steps of 0.
    Batch try_steps(std::size_t count) {
        const auto& parameters = pool_.parameters();
        F f = pool_.on_lanes(parameters);
        Stepper stepper;
        if constexpr (proposes) {
            stepper.restart(f, {.t = stepping_.t, .x = pool_.x});
            f.work().evaluations = 0;
        }
        stepper.resume(slope_);
        const std::uint64_t busy = pool_.busy();
        StepState stepping = stepping_;
        X x = pool_.x;
        Batch batch;
        for (std::uint64_t arrived = 0;
             batch.trials < count && ((arrived | batch.stuck | batch.outside) & busy) == 0;
             ++batch.trials) {
            const Point<L, size> from{.t = stepping.t, .x = x};
            const L least = shortest_step(from.t, bounds_);
            L length = within(stepping.h, least);
            if constexpr (proposes) {
                const L factor = stepper.propose(f, from, sign_ * length, scale_);
                length =
                    within(where(stepping.greatest_factor > 1, length * factor, length), least);
            }
            const Mask last = sign_ * (end_ - from.t) <= length;
            const L t = where(last, end_, from.t + (sign_ * length));
            const X slope = stepper.slope();
            const Trial<L, size> trial = stepper.attempt(f, from, t - from.t, scale_);
            const Mask good = trial.squared_error <= 1;
            stepper.accept(f, {.t = t, .x = trial.x});
            if constexpr (Pool::has_times) {
                if (const auto due = (good && sign_ * (t - next_sample_) >= 0).lanes() & busy;
                    due != 0) {
                    take_samples(due, stepper, f, from, {.t = t, .x = trial.x});
                }
            }
            stepper.resume(X::generate(x.size(), [&](std::size_t i) {
                return where(good, stepper.slope()[i], slope[i]);
            }));
            x = X::generate(x.size(), [&](std::size_t i) { return where(good, trial.x[i], x[i]); });
            stepping.h = where(good, length, sign_ * (t - from.t)) *
                         next_factor(stepping, trial.squared_error, good);
            stepping.t = where(good, t, from.t);
            stepping.rejected += where(good, 0, 1);
            arrived = (good && last).lanes();
            batch.stuck = (!good && length <= least).lanes();
            if (((any_below(x, lower_).lanes() | with_small_) & busy) != 0) {
                batch.outside = leaves_bounds(from.x, x, lower_, upper_).lanes();
                from_ = from;
            }
        }
        stepping_ = stepping;
        pool_.x = x;
        slope_ = stepper.slope();
        batch.evaluations = f.work().evaluations;
        return batch;
    }

    [[nodiscard]] L within(const L& h, const L& least) const {
        const L bounded = where(h < longest_, h, longest_);
        return where(bounded > least, bounded, least);
    }

    static L next_factor(StepState& stepping, const L& squared_error, const Mask& good) {
        const L factor = pi_factor(control, squared_error, Stepper::error_order(),
                                   stepping.last_log_error, stepping.greatest_factor);
        stepping.greatest_factor = where(good, control.greatest_factor, 1);
        return proposes ? where(good, 1, factor) : factor;
    }

    void load_bounds(std::size_t lane) {
        set_lane(lower_, lane, monitors_[lane].lower());
        set_lane(upper_, lane, monitors_[lane].upper());
        with_small_ &= ~(std::uint64_t{1} << lane);
        with_small_ |= std::uint64_t{monitors_[lane].any_small()} << lane;
    }

    void inspect(std::uint64_t lanes) {
        for_each_lane(lanes, [&](std::size_t lane) {
            monitors_[lane].inspect(pool_.system(lane), get_lane(from_, lane),
                                    {.t = stepping_.t.get(lane), .x = get_lane(pool_.x, lane)},
                                    pool_.warnings(lane));
            load_bounds(lane);
        });
    }

    [[gnu::noinline]] void take_samples(std::uint64_t lanes, Stepper& stepper, F f,
                                        const Point<L, size> from, const Point<L, size> to) {
        f.work().evaluations = 0;
        const auto piece = stepper.interpolant(f, from);
        pool_.take_samples(
            lanes, to,
            [&](const L& t) { return inline_all<L>([&] { return piece(f, from, to, t); }); },
            [&](std::uint64_t users) {
                const std::size_t evaluations = std::exchange(f.work().evaluations, 0);
                for_each_lane(users,
                              [&](std::size_t lane) { slots_[lane].evaluations += evaluations; });
            });
        for_each_lane(lanes, [&](std::size_t lane) { plan_next_pause(lane); });
    }

    void retire(const Batch& batch) {
        inspect(batch.outside & pool_.busy());
        for_each_lane(pool_.busy(), [&](std::size_t lane) {
            Slot& slot = slots_[lane];
            slot.trials += batch.trials;
            slot.evaluations += batch.evaluations;
            if (stepping_.t.get(lane) == end_.get(lane)) {
                const auto rejected = static_cast<std::size_t>(stepping_.rejected.get(lane));
                pool_.store_result(lane, {.steps = slot.trials - rejected,
                                          .rejected = rejected,
                                          .evaluations = slot.evaluations});
            } else if (lanes_diverged || slot.trials >= limit_ ||
                       ((batch.stuck >> lane) & 1) != 0) {
                pool_.solve_alone(lane);
                end_.set(lane, stepping_.t.get(lane));
            }
        });
    }

    Pool pool_;
    StepState stepping_{};
    Point<L, size> from_{}; ///< The start of a step that needs inspection.
    X slope_;
    X lower_;
    X upper_;
    L end_{};
    L sign_{};
    L longest_{};
    L next_sample_{};
    ErrorScale<L, size> scale_{};
    ErrorScale<T, size> one_scale_;
    FirstStep first_step_;
    std::array<Slot, L::width> slots_{};
    Monitor fresh_monitor_;
    std::array<Monitor, L::width> monitors_{};
    std::uint64_t with_small_ = 0; ///< The lanes that have an upper bound.
    StepBounds bounds_;
    std::size_t limit_;
};

} // namespace odelith::detail

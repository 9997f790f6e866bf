#pragma once

#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/methods/fractional/abm_lanes.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/sign_check.hpp>
#include <odelith/solve/stability_check.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

namespace odelith::detail {

/// Takes fixed steps for many members at once. With a one-step method, a lane that finishes takes
/// the next member, so spans may differ. With a history, members of one span start together.
template <class Task, class L>
class FixedLanes {
    using P = typename Task::Problem;
    using T = typename P::Scalar;
    using Method = typename Task::Method;
    using Pool = LanePool<Task, L>;
    using F = typename Pool::F;
    static constexpr std::size_t size = dimension<P>;

  public:
    static constexpr bool lockstep = std::derived_from<Method, NeedsHistory>;

    FixedLanes(const Task& task, std::span<const P> members,
               std::span<typename Task::Outcome> results)
        : pool_(task, members, results), stepper_(stepper_for(task.method)), method_(&task.method),
          step_(task.stepping) {
        if constexpr (HasOrders<P>) {
            gains_ = Vector<L, size>::zeros(pool_.x.size());
        }
    }

    void run() {
        for (;;) {
            if ((!lockstep || pool_.busy() == 0) && pool_.load(*this) != 0) {
                stepper_.restart(h_);
            }
            if (pool_.busy() == 0) {
                return;
            }
            if constexpr (!lockstep) {
                // Idle lanes stand still, so that rhs is never called outside a span.
                for_each_lane(Pool::all_lanes & ~pool_.busy(), [&](std::size_t lane) {
                    set_clock(lane, slots_[lane].grid.time(slots_[lane].taken), 0);
                });
            }
            advance();
            retire();
        }
    }

    [[nodiscard]] static bool takes([[maybe_unused]] const P& member) {
        if constexpr (HasOrders<P>) {
            return Stepper::takes(member);
        } else {
            return true;
        }
    }

    [[nodiscard]] static bool can_share(const P& a, const P& b) {
        return !lockstep || (a.span.start == b.span.start && a.span.end == b.span.end);
    }

    void assign(std::size_t lane, const P& member) {
        Slot& slot = slots_[lane] = {.grid = Grid<T>(member.span, step_)};
        set_clock(lane, member.span.start, slot.grid.length_of_step(0));
        plan_next_pause(lane);
        const std::size_t interval = steps_between_checks(slot.grid.steps);
        const bool first = std::has_single_bit(pool_.busy());
        check_interval_ = first ? interval : std::min(check_interval_, interval);
        until_check_ = first ? interval : std::min(until_check_, interval);
        if constexpr (HasOrders<P>) {
            set_lane(gains_, lane, fractional_gains(member, slot.grid.h));
            stepper_.assign(lane, member);
        } else {
            negative_level_.set(lane, negative_level(flatten(member.initial)));
        }
    }

  private:
    static auto stepper_for([[maybe_unused]] const Method& method) {
        if constexpr (HasOrders<P>) {
            return AbmLanes<Method, L, size>();
        } else {
            const OnLanes<P, L> problem;
            return make_stepper(method, For<OnLanes<P, L>>{problem});
        }
    }

    using Stepper = decltype(stepper_for(std::declval<const Method&>()));

    struct Slot {
        Grid<T> grid;
        std::size_t taken = 0;
        std::size_t pause = 0; ///< The step after which the lane next needs attention.
        std::size_t evaluations = 0;
    };

    /// Bounds the work spent on a lane that has failed or diverged.
    static constexpr std::size_t max_steps_at_once = 4096;

    void set_clock(std::size_t lane, T origin, T h) {
        origin_.set(lane, origin);
        taken_.set(lane, 0);
        h_.set(lane, h);
    }

    void plan_next_pause(std::size_t lane) {
        Slot& slot = slots_[lane];
        const Grid<T>& grid = slot.grid;
        slot.pause = slot.taken < grid.full_steps ? grid.full_steps : grid.steps;
        if constexpr (Pool::has_times) {
            if (pool_.wants_sample(lane)) {
                slot.pause = std::min(slot.pause, grid.steps_to(pool_.sample_time(lane)));
            }
        }
    }

    /// Takes as many steps as no lane needs attention in.
    void advance() {
        std::size_t count = max_steps_at_once;
        bool odd = !stepper_.is_started();
        for_each_lane(pool_.busy(), [&](std::size_t lane) {
            const Slot& slot = slots_[lane];
            count = std::min(count, slot.pause - slot.taken);
            odd = odd || (lockstep && slot.taken == slot.grid.full_steps);
        });
        count = odd ? 1 : count;
        const std::size_t evaluations =
            odd ? take_odd_step() : inline_all<L>([&] { return take_steps(count); });
        for_each_lane(pool_.busy(), [&](std::size_t lane) {
            slots_[lane].taken += count;
            slots_[lane].evaluations += evaluations;
        });
    }

    std::size_t take_odd_step() {
        const auto& parameters = pool_.parameters();
        F f = pool_.on_lanes(parameters);
        from_ = {.t = origin_ + (taken_ * h_), .x = pool_.x};
        pool_.x = stepper_.odd_step(f, from_, h_);
        taken_ += 1;
        return f.work().evaluations;
    }

    /// Works on local copies, which can stay in registers. NaN and infinity outlast every later
    /// step, so the loop needs no check for them.
    std::size_t take_steps(std::size_t count) {
        constexpr bool copies_stepper = std::is_trivially_copy_assignable_v<Stepper>;
        std::conditional_t<copies_stepper, Stepper, Stepper&> stepper = stepper_;
        const auto& parameters = pool_.parameters();
        F f = pool_.on_lanes(parameters);
        const L origin = origin_;
        const L h = h_;
        L taken = taken_;
        auto x = pool_.x;
        while (count > 0) {
            const std::size_t steps = std::min(count, until_check_);
            for (std::size_t k = 0; k < steps; ++k) {
                const Point<L, size> from{.t = origin + (taken * h), .x = x};
                if (k + 1 == steps) {
                    from_ = from;
                }
                x = stepper.step(f, from, h);
                taken += 1;
            }
            count -= steps;
            until_check_ -= steps;
            if (until_check_ == 0) {
                until_check_ = check_interval_;
                check_last_step(f, {.t = origin + (taken * h), .x = x});
            }
        }
        if constexpr (copies_stepper) {
            stepper_ = stepper;
        }
        pool_.x = x;
        taken_ = taken;
        return f.work().evaluations;
    }

    void check_last_step(const F& f, const Point<L, size>& to) {
        std::uint64_t doubtful = 0;
        std::uint64_t negative = 0;
        if constexpr (HasOrders<P>) {
            doubtful = looks_unresolved(f, to, gains_).lanes();
        } else {
            doubtful = looks_unresolved(f, from_, to).lanes();
            negative = any_below(to.x, negative_level_).lanes();
        }
        if (((doubtful | negative) & pool_.busy()) != 0) [[unlikely]] {
            check_lanes(doubtful, negative, to);
        }
    }

    [[gnu::noinline]] void check_lanes(std::uint64_t doubtful, std::uint64_t negative,
                                       const Point<L, size> to) {
        for_each_lane(negative & pool_.busy(),
                      [&](std::size_t lane) { check_sign(lane, get_lane(to, lane)); });
        for_each_lane(doubtful & pool_.busy(), [&](std::size_t lane) {
            check_stability(pool_.problem(lane), *method_, pool_.system(lane),
                            StepEnds<T, size>{get_lane(from_, lane), get_lane(to, lane)},
                            h_.get(lane), pool_.warnings(lane));
        });
    }

    [[gnu::cold, gnu::noinline]] void check_sign(std::size_t lane, const Point<T, size>& now) {
        const P& member = pool_.problem(lane);
        negative_level_.set(lane, no_level<T>());
        check_overshoot<typename P::State>(
            pool_.system(lane), Point<T, size>{member.span.start, flatten(member.initial)},
            StepEnds<T, size>{get_lane(from_, lane), now}, pool_.warnings(lane));
    }

    void take_samples(std::uint64_t lanes) {
        const auto& parameters = pool_.parameters();
        F f = pool_.on_lanes(parameters);
        Point<L, size> to{.t = from_.t, .x = pool_.x};
        for_each_lane(pool_.busy(), [&](std::size_t lane) {
            to.t.set(lane, slots_[lane].grid.time(slots_[lane].taken));
        });
        pool_.take_samples(
            lanes, to,
            [&](const L& t) {
                f.work().evaluations = 0;
                return inline_all<L>(
                    [&] { return stepper_.interpolant(f, from_)(f, from_, to, t); });
            },
            [&](std::uint64_t users) {
                for_each_lane(users, [&](std::size_t lane) {
                    slots_[lane].evaluations += f.work().evaluations;
                });
            });
    }

    void retire() {
        L zero_or_nan = 0;
        for (const L& value : pool_.x) {
            zero_or_nan *= value;
        }
        for_each_lane(pool_.busy() &
                          (lanes_diverged ? Pool::all_lanes : (zero_or_nan != 0).lanes()),
                      [&](std::size_t lane) { pool_.solve_alone(lane); });

        std::uint64_t paused = 0;
        for_each_lane(pool_.busy(), [&](std::size_t lane) {
            paused |= std::uint64_t{slots_[lane].taken == slots_[lane].pause} << lane;
        });
        if constexpr (Pool::has_times) {
            take_samples(paused);
        }
        for_each_lane(paused, [&](std::size_t lane) {
            const Slot& slot = slots_[lane];
            if (slot.taken == slot.grid.steps) {
                pool_.store_result(lane, {.steps = slot.taken, .evaluations = slot.evaluations});
                return;
            }
            if (slot.taken == slot.grid.full_steps) {
                // In lockstep, idle lanes keep time too.
                for_each_lane(lockstep ? Pool::all_lanes : std::uint64_t{1} << lane,
                              [&](std::size_t each) {
                                  set_clock(each, slot.grid.time(slot.taken),
                                            slot.grid.length_of_step(slot.taken));
                              });
            }
            plan_next_pause(lane);
        });
    }

    Pool pool_;
    L origin_{};
    L taken_{}; ///< Steps of the length `h_` since `origin_`.
    L h_{};
    L negative_level_{};
    Point<L, size> from_{};
    Stepper stepper_;
    std::array<Slot, L::width> slots_{};
    const Method* method_;
    Step step_;
    Vector<L, HasOrders<P> ? size : 0> gains_{};
    std::size_t check_interval_ = 1;
    std::size_t until_check_ = 1;
};

} // namespace odelith::detail

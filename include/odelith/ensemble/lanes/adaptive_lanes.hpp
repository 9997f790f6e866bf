#pragma once

#include <odelith/ensemble/lanes/manifest.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/scalars/lane_powers.hpp>
#include <odelith/solve/first_step.hpp>
#include <odelith/solve/small_value_watch.hpp>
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
    using Riders = Manifest<Task, L>;
    using F = typename Riders::F;
    using X = typename Riders::X;
    using Mask = typename L::Mask;
    using Stepper = decltype(make_adaptive_stepper(std::declval<const typename Task::Method&>(),
                                                   std::declval<For<OnLanes<P, L>>>()));
    using Watch = SmallValueWatch<typename P::State>;
    static constexpr std::size_t size = dimension<P>;
    static constexpr bool proposes = Proposes<Stepper, F>;

  public:
    static constexpr bool lockstep = false;

    AdaptiveLanes(const Task& task, std::span<const P> members,
                  std::span<typename Task::Outcome> results)
        : manifest_(task, members, results),
          one_scale_(error_scale<typename P::State>(task.stepping)),
          bounds_(option_or(task.options, StepBounds{})),
          limit_(option_or(task.options, Limits{}).steps.value_or(adaptive_step_limit)) {
        scale_ = {.relative = one_scale_.relative, .absolute = X::generate([&](std::size_t i) -> L {
                                                       return one_scale_.absolute[i];
                                                   })};
        fresh_watch_.set_tolerance(one_scale_.relative, one_scale_.absolute);
    }

    void run() {
        for (manifest_.board(*this); manifest_.busy() != 0; manifest_.board(*this)) {
            std::size_t count = max_trials_at_once;
            for_each_lane(manifest_.busy(), [&](std::size_t lane) {
                count = std::min(count, limit_ - riders_[lane].trials);
            });
            alight(inline_all<L>([&] { return try_steps(count); }));
        }
    }

    /// Also works out how the member would start, for `seat`.
    bool takes(const P& member) {
        System<typename P::Model, T> f(member.model, member.parameters, window_of(member.span));
        const Point<T, size> start{.t = member.span.start, .x = flatten(member.initial)};
        opening_.slope = f(start.t, start.x);
        if (!all_finite(opening_.slope)) {
            return false;
        }
        opening_.h = bounds_.first ? static_cast<T>(*bounds_.first)
                                   : first_step(f, start, opening_.slope, member.span.end,
                                                one_scale_, Stepper::error_order());
        opening_.evaluations = f.work().evaluations;
        return true;
    }

    [[nodiscard]] static bool joins(const P& /*a*/, const P& /*b*/) { return true; }

    void seat(std::size_t lane, const P& member) {
        riders_[lane] = {.evaluations = opening_.evaluations};
        set_lane(slope_, lane, opening_.slope);
        course_.t.set(lane, member.span.start);
        course_.h.set(lane, opening_.h);
        course_.last_log_error.set(lane, 0);
        course_.greatest_factor.set(
            lane, proposes && bounds_.first ? 1 : static_cast<T>(control.greatest_factor));
        course_.rejected.set(lane, 0);
        end_.set(lane, member.span.end);
        sign_.set(lane, direction(member.span));
        longest_.set(lane, longest_step(member.span, bounds_));
        plan(lane);
        Watch& watch = watches_[lane] = fresh_watch_;
        const Point<T, size> start{.t = member.span.start, .x = flatten(member.initial)};
        for (std::size_t i = 0; i < size; ++i) {
            watch.start(i, start);
        }
        load_bounds(lane);
    }

  private:
    static constexpr PiControl control{};
    /// Bounds the work spent on lanes that have diverged.
    static constexpr std::size_t max_trials_at_once = 1024;

    struct Rider {
        std::size_t trials = 0;
        std::size_t evaluations = 0;
    };

    struct Opening {
        Vector<T, size> slope{};
        T h{};
        std::size_t evaluations = 0;
    };

    /// What changes with every trial.
    struct Course {
        L t;
        L h;
        L last_log_error;
        L greatest_factor; ///< 1 after a rejection.
        L rejected;
    };

    struct Spell {
        std::size_t trials = 0;
        std::size_t evaluations = 0;
        std::uint64_t stuck = 0;
        std::uint64_t outside = 0; ///< The last step left the bounds of these lanes' watches.
    };

    void plan([[maybe_unused]] std::size_t lane) {
        if constexpr (Riders::has_times) {
            const T never = sign_.get(lane) * std::numeric_limits<T>::infinity();
            next_sample_.set(lane,
                             manifest_.wants_sample(lane) ? manifest_.sample_time(lane) : never);
        }
    }

    /// Until a lane has arrived, is stuck or needs a review. Idle lanes stay at their ends, with
    /// steps of 0.
    Spell try_steps(std::size_t count) {
        const auto parameters = manifest_.parameters();
        F f(manifest_.model(), parameters, manifest_.window());
        Stepper stepper;
        if constexpr (proposes) {
            stepper.restart(f, {.t = course_.t, .x = manifest_.x});
            f.work().evaluations = 0;
        }
        stepper.resume(slope_);
        const std::uint64_t busy = manifest_.busy();
        Course course = course_;
        X x = manifest_.x;
        Spell spell;
        for (std::uint64_t arrived = 0;
             spell.trials < count && ((arrived | spell.stuck | spell.outside) & busy) == 0;
             ++spell.trials) {
            const Point<L, size> from{.t = course.t, .x = x};
            const L least = shortest_step(from.t, bounds_);
            L length = within(course.h, least);
            if constexpr (proposes) {
                const L factor = stepper.propose(f, from, sign_ * length, scale_);
                length = within(where(course.greatest_factor > 1, length * factor, length), least);
            }
            const Mask last = sign_ * (end_ - from.t) <= length;
            const L t = where(last, end_, from.t + (sign_ * length));
            const X slope = stepper.slope();
            const Trial<L, size> trial = stepper.attempt(f, from, t - from.t, scale_);
            const Mask good = trial.squared_error <= 1;
            stepper.accept(f, {.t = t, .x = trial.x});
            if constexpr (Riders::has_times) {
                if (const auto due = (good && sign_ * (t - next_sample_) >= 0).lanes() & busy;
                    due != 0) {
                    take_samples(due, stepper, f, from, {.t = t, .x = trial.x});
                }
            }
            stepper.resume(X::generate(
                [&](std::size_t i) { return where(good, stepper.slope()[i], slope[i]); }));
            x = X::generate([&](std::size_t i) { return where(good, trial.x[i], x[i]); });
            course.h = where(good, length, sign_ * (t - from.t)) *
                       next_factor(course, trial.squared_error, good);
            course.t = where(good, t, from.t);
            course.rejected += where(good, 0, 1);
            arrived = (good && last).lanes();
            spell.stuck = (!good && length <= least).lanes();
            if (((any_below(x, lower_).lanes() | with_small_) & busy) != 0) {
                spell.outside = leaves_bounds(from.x, x, lower_, upper_).lanes();
                from_ = from;
            }
        }
        course_ = course;
        manifest_.x = x;
        slope_ = stepper.slope();
        spell.evaluations = f.work().evaluations;
        return spell;
    }

    [[nodiscard]] L within(const L& h, const L& least) const {
        const L bounded = where(h < longest_, h, longest_);
        return where(bounded > least, bounded, least);
    }

    static L next_factor(Course& course, const L& squared_error, const Mask& good) {
        const L factor = pi_factor(control, squared_error, Stepper::error_order(),
                                   course.last_log_error, course.greatest_factor);
        course.greatest_factor = where(good, control.greatest_factor, 1);
        return proposes ? where(good, 1, factor) : factor;
    }

    void load_bounds(std::size_t lane) {
        set_lane(lower_, lane, watches_[lane].lower());
        set_lane(upper_, lane, watches_[lane].upper());
        with_small_ &= ~(std::uint64_t{1} << lane);
        with_small_ |= std::uint64_t{watches_[lane].any_small()} << lane;
    }

    void review(std::uint64_t lanes) {
        for_each_lane(lanes, [&](std::size_t lane) {
            watches_[lane].inspect(manifest_.system(lane), get_lane(from_, lane),
                                   {.t = course_.t.get(lane), .x = get_lane(manifest_.x, lane)},
                                   manifest_.warnings(lane));
            load_bounds(lane);
        });
    }

    [[gnu::noinline]] void take_samples(std::uint64_t lanes, Stepper& stepper, F f,
                                        const Point<L, size> from, const Point<L, size> to) {
        f.work().evaluations = 0;
        const auto piece = stepper.interpolant(f, from);
        manifest_.take_samples(
            lanes, to,
            [&](const L& t) { return inline_all<L>([&] { return piece(f, from, to, t); }); },
            [&](std::uint64_t users) {
                const std::size_t evaluations = std::exchange(f.work().evaluations, 0);
                for_each_lane(users,
                              [&](std::size_t lane) { riders_[lane].evaluations += evaluations; });
            });
        for_each_lane(lanes, [&](std::size_t lane) { plan(lane); });
    }

    void alight(const Spell& spell) {
        review(spell.outside & manifest_.busy());
        for_each_lane(manifest_.busy(), [&](std::size_t lane) {
            Rider& rider = riders_[lane];
            rider.trials += spell.trials;
            rider.evaluations += spell.evaluations;
            if (course_.t.get(lane) == end_.get(lane)) {
                const auto rejected = static_cast<std::size_t>(course_.rejected.get(lane));
                manifest_.deliver(lane, {.steps = rider.trials - rejected,
                                         .rejected = rejected,
                                         .evaluations = rider.evaluations});
            } else if (lanes_diverged || rider.trials >= limit_ ||
                       ((spell.stuck >> lane) & 1) != 0) {
                manifest_.evict(lane);
                end_.set(lane, course_.t.get(lane));
            }
        });
    }

    Riders manifest_;
    Course course_{};
    Point<L, size> from_{}; ///< The start of a step that needs a review.
    X slope_{};
    X lower_{};
    X upper_{};
    L end_{};
    L sign_{};
    L longest_{};
    L next_sample_{};
    ErrorScale<L, size> scale_{};
    ErrorScale<T, size> one_scale_;
    Opening opening_;
    std::array<Rider, L::width> riders_{};
    Watch fresh_watch_;
    std::array<Watch, L::width> watches_{};
    std::uint64_t with_small_ = 0; ///< The lanes that have an upper bound.
    StepBounds bounds_;
    std::size_t limit_;
};

} // namespace odelith::detail

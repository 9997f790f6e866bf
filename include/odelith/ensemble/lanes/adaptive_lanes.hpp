#pragma once

#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/ensemble/lanes/lane_safeguards.hpp>
#include <odelith/ensemble/lanes/lane_small_values.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/scalars/lane_powers.hpp>
#include <odelith/solve/first_step.hpp>
#include <odelith/solve/refinement.hpp>
#include <odelith/solve/step_control.hpp>
#include <odelith/solve/tolerance.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Takes adaptive steps for many members at once, each with a time and a step of its own. A lane
/// that finishes takes the next member. The rules are those of `AdaptiveStepping`,
/// with a choice between lanes for each of their branches.
template <class Task, class L, class Stepper>
class AdaptiveLanes {
    using P = typename Task::Problem;
    using T = typename P::Scalar;
    using Pool = LanePool<Task, L>;
    using F = typename Pool::F;
    using X = typename Pool::X;
    using Mask = typename L::Mask;
    using SmallValues = LaneSmallValues<Task, L>;
    static constexpr std::size_t size = dimension<P>;
    static constexpr bool proposes = Proposes<Stepper, F>;
    static constexpr bool safeguarded = has_safeguards<typename Task::Method>;
    static constexpr bool has_matrix = requires(Stepper stepper) { stepper.matrix(); };

  public:
    static constexpr bool lockstep = false;

    /// The default method's errors count `strictness` times.
    AdaptiveLanes(const Task& task, std::span<const P> members,
                  std::span<typename Task::Outcome> results, double strictness)
        : pool_(task, members, results), slope_(pool_.x),
          given_scale_(error_scale(task.stepping, members.front().initial)),
          scale_{.relative = given_scale_.relative,
                 .absolute =
                     X::generate(given_scale_.absolute.size(),
                                 [&](std::size_t i) -> L { return given_scale_.absolute[i]; })},
          unused_control_(members.front(), task.stepping, given_scale_),
          first_step_{.control = unused_control_}, small_values_(pool_, unused_control_),
          safeguards_(task, pool_, small_values_, scale_),
          bounds_(option_or(task.options, StepBounds{})),
          limit_(option_or(task.options, Limits{}).steps.value_or(adaptive_step_limit)),
          error_factor_(static_cast<T>(strictness * strictness)) {}

    /// Returns the members whose runs on lanes were long, for a method that checks those.
    std::vector<std::size_t> run() {
        for (pool_.load(*this); pool_.busy() != 0; pool_.load(*this)) {
            std::size_t count = max_trials_at_once;
            for_each_lane(pool_.busy(), [&](std::size_t lane) {
                count = std::min(count, limit_ - slots_[lane].trials);
            });
            retire(inlined([&] { return try_steps(count); }));
        }
        return std::move(long_runs_);
    }

    /// Also works out how the member would start, for `assign`.
    bool takes(const P& member) {
        if (handed_over_ >= L::width + (3 * finished_)) { // the rest are likely to follow
            return false;
        }
        auto f = pool_.system(member);
        const Point<T, size> start{.t = member.span.start, .x = flatten(member.initial)};
        first_step_.slope = f(start.t, start.x);
        if (!all_finite(first_step_.slope)) {
            return false;
        }
        first_step_.scale = given_scale_;
        first_step_.control = unused_control_;
        first_step_.control.restart(nullptr, start, first_step_.scale);
        first_step_.h = bounds_.first ? static_cast<T>(*bounds_.first)
                                      : first_step(f, start, first_step_.slope, member.span.end,
                                                   first_step_.scale, Stepper::error_order());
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
        small_values_.of(lane) = first_step_.control;
        small_values_.load_bounds(lane);
        if constexpr (safeguarded) {
            set_lane(scale_.absolute, lane, first_step_.scale.absolute);
            safeguards_.load(lane, member);
        }
        if constexpr (has_matrix) {
            stepper_.matrix().load(pool_, lane);
        }
    }

  private:
    struct Nothing {
        template <class... Ignored>
        explicit Nothing(const Ignored&... /*ignored*/) {}
    };
    using Safeguards = std::conditional_t<safeguarded, LaneSafeguards<Task, L>, Nothing>;

    static constexpr PiControl control{};
    /// Bounds the work spent on lanes that have diverged, or are stiff.
    static constexpr std::size_t max_trials_at_once = safeguarded ? trials_between_looks : 1024;

    struct Slot {
        std::size_t trials = 0;
        std::size_t evaluations = 0;
        std::size_t jacobians = 0;
    };

    struct FirstStep {
        typename SmallValues::Control control;
        ErrorScale<T, size> scale{};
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
        Statistics work;
        std::uint64_t stuck = 0;
        std::uint64_t outside = 0; ///< The last step left the bounds of these lanes' monitors.
    };

    /// On run-time sizes, the default's two pairs would take long to compile for a small gain.
    template <class Body>
    static auto inlined(Body body) {
        if constexpr (safeguarded) {
            return inline_if_small<L, size>(body);
        } else {
            return inline_all<L>(body);
        }
    }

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
        auto&& stepper = make_stepper();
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
            const Trial<L, size> trial = attempt(stepper, f, from, t, sign_ * least, batch);
            const Mask good = trial.squared_error <= 1;
            stepper.accept(f, {.t = t, .x = trial.x});
            if constexpr (Pool::has_times) {
                if (const auto due = (good && sign_ * (t - next_sample_) >= 0).lanes() & busy;
                    due != 0) {
                    take_samples(due, stepper, f, from, {.t = t, .x = trial.x});
                }
            }
            stepper.resume(choose(good, stepper.slope(), slope));
            x = choose(good, trial.x, x);
            stepping.h = where(good, length, sign_ * (t - from.t)) *
                         next_factor(stepping, trial.squared_error, good);
            stepping.t = where(good, t, from.t);
            stepping.rejected += where(good, 0, 1);
            arrived = (good && last).lanes();
            batch.stuck |= (!good && length <= least).lanes();
            if constexpr (safeguarded) {
                stepping.h = safeguards_.next_step(stepping.h);
                safeguards_.follow(good, from.x, x, scale_);
                if (safeguards_.has_cut()) [[unlikely]] {
                    stepper.resume(slope_at(f, {stepping.t, x}));
                    ++f.work().evaluations;
                }
            }
            if constexpr (Implicit<typename Task::Method>) {
                small_values_.look_for_hidden_growth(good.lanes() & busy, stepping.t, x);
            }
            batch.outside = small_values_.outside(from.x, x);
            if (batch.outside != 0) {
                from_ = from;
            }
        }
        stepping_ = stepping;
        pool_.x = x;
        slope_ = stepper.slope();
        batch.work = f.work();
        return batch;
    }

    /// An explicit one is made afresh, so that it can stay in registers.
    decltype(auto) make_stepper() {
        if constexpr (has_matrix) {
            return (stepper_);
        } else {
            return Stepper();
        }
    }

    /// A step to the time `t`. It may find that lanes are stuck.
    Trial<L, size> attempt(Stepper& stepper, F& f, const Point<L, size>& from, const L& t,
                           [[maybe_unused]] const L& shortest, [[maybe_unused]] Batch& batch) {
        // The matrix of an idle lane's step of 0 would not be finite.
        const L h = has_matrix ? where(t == from.t, shortest, t - from.t) : t - from.t;
        Trial<L, size> trial = stepper.attempt(f, from, h, scale_);
        if constexpr (has_matrix) {
            batch.stuck |= stepper.matrix().failed();
        } else if constexpr (safeguarded) {
            trial.squared_error *= error_factor_;
            batch.stuck |= safeguards_.check(f, from, stepper.slope(), t, trial, scale_);
        }
        return trial;
    }

    [[gnu::noinline]] static X slope_at(F f, const Point<L, size> at) { return f(at.t, at.x); }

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

    [[gnu::noinline]] void take_samples(std::uint64_t lanes, Stepper& stepper, F f,
                                        const Point<L, size> from, const Point<L, size> to) {
        f.work().evaluations = 0;
        const auto piece = stepper.interpolant(f, from);
        pool_.take_samples(
            lanes, to, [&](const L& t) { return inlined([&] { return piece(f, from, to, t); }); },
            [&](std::uint64_t users) {
                const std::size_t evaluations = std::exchange(f.work().evaluations, 0);
                for_each_lane(users,
                              [&](std::size_t lane) { slots_[lane].evaluations += evaluations; });
            });
        for_each_lane(lanes, [&](std::size_t lane) { plan_next_pause(lane); });
    }

    void retire(const Batch& batch) {
        small_values_.inspect(batch.outside & pool_.busy(), from_, stepping_.t, pool_.x);
        for_each_lane(pool_.busy(), [&](std::size_t lane) {
            Slot& slot = slots_[lane];
            slot.trials += batch.trials;
            slot.evaluations += batch.work.evaluations;
            slot.jacobians += batch.work.jacobians;
            if (stepping_.t.get(lane) == end_.get(lane)) {
                store_result(lane);
                ++finished_;
            } else if (lanes_diverged || slot.trials >= limit_ ||
                       ((batch.stuck >> lane) & 1) != 0 || is_held_back(lane)) {
                solve_alone(lane);
                handed_over_ += Implicit<typename Task::Method> ? 1 : 0;
            }
        });
        if constexpr (safeguarded) {
            release_last_members();
        }
    }

    void solve_alone(std::size_t lane) {
        pool_.solve_alone(lane);
        end_.set(lane, stepping_.t.get(lane));
    }

    /// Where `rhs` could not be vectorised, idle lanes cost as much as busy ones. So the last few
    /// members go on alone if most of their way lies ahead.
    void release_last_members() {
        if (pool_.has_waiting() || 4 * std::popcount(pool_.busy()) > int{L::width}) {
            return;
        }
        const L ahead = odelith::abs(end_ - stepping_.t) / stepping_.h;
        for_each_lane(pool_.busy(), [&](std::size_t lane) {
            if (ahead.get(lane) > static_cast<T>(slots_[lane].trials + trials_between_looks)) {
                solve_alone(lane);
            }
        });
    }

    bool is_held_back([[maybe_unused]] std::size_t lane) {
        if constexpr (safeguarded) {
            return safeguards_.is_held_back(lane, slots_[lane].trials, stepping_.t, slope_, scale_,
                                            Stepper::stages());
        } else {
            return false;
        }
    }

    void store_result(std::size_t lane) {
        const Slot& slot = slots_[lane];
        const auto rejected = static_cast<std::size_t>(stepping_.rejected.get(lane));
        Statistics work{.steps = slot.trials - rejected,
                        .rejected = rejected,
                        .evaluations = slot.evaluations,
                        .jacobians = slot.jacobians};
        if constexpr (has_matrix) {
            work.evaluations += stepper_.matrix().work(lane).evaluations;
            work.jacobians += stepper_.matrix().work(lane).jacobians;
        }
        if (pool_.store_result(lane, work) && safeguarded && is_long(work)) {
            long_runs_.push_back(pool_.member_in(lane));
        }
    }

    Pool pool_;
    StepState stepping_{};
    Point<L, size> from_{}; ///< The start of a step that needs inspection.
    X slope_;
    L end_{};
    L sign_{};
    L longest_{};
    L next_sample_{};
    ErrorScale<T, size> given_scale_;
    ErrorScale<L, size> scale_;
    typename SmallValues::Control unused_control_;
    FirstStep first_step_;
    SmallValues small_values_;
    Safeguards safeguards_;
    std::conditional_t<has_matrix, Stepper, Nothing> stepper_;
    std::array<Slot, L::width> slots_{};
    std::vector<std::size_t> long_runs_;
    StepBounds bounds_;
    std::size_t limit_;
    std::size_t finished_ = 0;
    std::size_t handed_over_ = 0; ///< By a method that does so with members that do not fail.
    T error_factor_;
};

} // namespace odelith::detail

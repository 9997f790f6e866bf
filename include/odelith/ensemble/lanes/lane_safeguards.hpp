#pragma once

#include <odelith/ensemble/lanes/lane_forcing_scan.hpp>
#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/ensemble/lanes/lane_small_values.hpp>
#include <odelith/methods/stiff/spectral_radius.hpp>
#include <odelith/methods/stiff/stiffness_detector.hpp>
#include <odelith/solve/error_floor.hpp>
#include <odelith/solve/jump_search.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace odelith::detail {

inline constexpr std::size_t trials_between_looks = 32;

/// The checks of the default method, for explicit steps on lanes. What every run needs is done
/// here: the absolute tolerance, the scan for forcing, and the cut-off at 0. A member that meets a
/// jump, stiffness or rounding noise is only recognised, and then solved alone.
template <class Task, class L>
class LaneSafeguards {
    using P = typename Task::Problem;
    using T = typename P::Scalar;
    using Pool = LanePool<Task, L>;
    using SmallValues = LaneSmallValues<Task, L>;
    using Mask = typename L::Mask;
    static constexpr std::size_t size = dimension<P>;
    using X = Vector<L, size>;
    using Scale = ErrorScale<L, size>;

  public:
    /// `scale` is the one that the user gave.
    LaneSafeguards(const Task& task, Pool& pool, SmallValues& small_values, const Scale& scale)
        : task_(&task), pool_(&pool), small_values_(&small_values), floor_(scale),
          sets_tolerance_(leaves_absolute_open<T>(task.stepping)) {}

    void load(std::size_t lane, const P& member) {
        floor_.load(lane, small_values_->of(lane).floor());
        scan_.load(lane, member.span, output_times_in(task_->options));
        histories_[lane].looks = 0;
        histories_[lane].trials = 0;
        histories_[lane].t = member.span.start;
    }

    /// After each trial, which ends at the time `t`. It may cut the trial off at 0, or raise its
    /// error. Returns the lanes that must be solved alone.
    template <class F>
    std::uint64_t check(F& f, const Point<L, size>& from, const X& slope, const L& t,
                        Trial<L, size>& trial, const Scale& scale) {
        const std::uint64_t busy = pool_->busy();
        has_cut_ = false;
        if (const std::uint64_t below =
                small_values_->below_zero(trial.x) & busy & (trial.squared_error <= 1).lanes();
            below != 0 && sets_tolerance_) [[unlikely]] {
            trial = cut_off(below, from, t, trial, scale);
        }
        const Mask good = trial.squared_error <= 1;
        const Point<L, size> to{where(good, t, from.t), choose(good, trial.x, from.x)};
        overlooked_ = scan_.overlooked(f, from, to, scale, output_times_in(task_->options));
        const Mask tiny = odelith::abs(t - from.t) < tiny_share_ * odelith::abs(from.t);
        const std::uint64_t doubtful = (!(trial.squared_error < may_be_jump)).lanes() & busy;
        const std::uint64_t alone = (!good && tiny).lanes() |
                                    (doubtful != 0 ? at_jumps(doubtful, from, slope, t, scale) : 0);
        trial.squared_error = where(overlooked_ > 0, 2, trial.squared_error);
        return alone;
    }

    /// Whether the last check has moved a state, whose slope is then out of date.
    [[nodiscard]] bool has_cut() const { return has_cut_; }

    /// The step control's length, unless the scan asks for another.
    [[nodiscard]] L next_step(const L& h) const { return where(overlooked_ > 0, overlooked_, h); }

    /// Sets the tolerance for the next step.
    void follow(const Mask& good, const X& from, const X& to, Scale& scale) {
        if (sets_tolerance_) {
            floor_.follow(choose(good, from, X::zeros(from.size())), to, scale);
        }
    }

    /// Between trials, of which this lane has had so many. True if its steps are held back by what
    /// a single solve can deal with.
    bool is_held_back(std::size_t lane, std::size_t trials, const L& times, const X& slope,
                      const Scale& scale, int stages) {
        History& history = histories_[lane];
        if (trials < history.trials + trials_between_looks) {
            return false;
        }
        const Span<T>& span = pool_->problem(lane).span;
        const T t = times.get(lane);
        const auto count = static_cast<int>(trials - std::exchange(history.trials, trials));
        const T h = (t - std::exchange(history.t, t)) / static_cast<T>(count);
        // To start again alone would take longer than so many steps on lanes.
        if (magnitude(span.end - t) < 1500 * magnitude(h)) {
            history.looks = 0;
            return false;
        }
        return look(lane, {t, get_lane(pool_->x, lane)}, get_lane(slope, lane),
                    get_lane(scale, lane), h,
                    {.step = to_double(magnitude(h)),
                     .count = count,
                     .stages = stages / 3, // in the time of single ones
                     .held = true,
                     .tiny = 100'000 * magnitude(h) < magnitude(t - span.start)});
    }

  private:
    struct History {
        SpectralRadius<T, size> radius;
        StiffnessDetector<T, size, 4> detector;
        T t{};
        std::size_t trials = 0;
        std::size_t looks = 0; ///< In a row.
    };

    [[gnu::noinline]] bool look(std::size_t lane, const Point<T, size>& at,
                                const Vector<T, size>& slope, ErrorScale<T, size> scale, T h,
                                RecentSteps steps) {
        History& history = histories_[lane];
        if (history.looks++ == 0) {
            history.radius = {};
            history.detector = {};
        }
        auto f = pool_->system(lane);
        steps.reach = steps.step * magnitude(history.radius.measure(f, at, slope, 2));
        history.detector.update(steps, at.x, scale);
        // Noise is rare, and costly to measure.
        return history.detector.stiff() ||
               (sets_tolerance_ && history.looks >= 4 && std::has_single_bit(history.looks) &&
                small_values_->of(lane).measure_noise(f, at, slope, h, scale));
    }

    [[gnu::noinline]] Trial<L, size> cut_off(std::uint64_t lanes, const Point<L, size> from,
                                             const L t, Trial<L, size> trial, const Scale& scale) {
        for_each_lane(lanes, [&](std::size_t lane) {
            auto f = pool_->system(lane);
            Point<T, size> to{t.get(lane), get_lane(trial.x, lane)};
            const double cut =
                small_values_->of(lane).cut_off(f, get_lane(from, lane), to, get_lane(scale, lane));
            small_values_->load_bounds(lane);
            set_lane(trial.x, lane, to.x);
            has_cut_ = has_cut_ || cut > 0;
            if (cut > 1) {
                trial.squared_error.set(lane, static_cast<T>(min(cut, 1e30)));
            }
        });
        return trial;
    }

    [[gnu::noinline]] std::uint64_t at_jumps(std::uint64_t lanes, const Point<L, size> from,
                                             const X slope, const L t, const Scale& scale) {
        std::uint64_t found = 0;
        for_each_lane(lanes, [&](std::size_t lane) {
            auto f = pool_->system(lane);
            if (find_jump(f, get_lane(from, lane), get_lane(slope, lane), t.get(lane),
                          get_lane(scale, lane), least_halvings_of_jump)) {
                found |= std::uint64_t{1} << lane;
            }
        });
        return found;
    }

    const Task* task_;
    Pool* pool_;
    SmallValues* small_values_;
    ErrorFloor<L, size> floor_;
    LaneForcingScan<L, size> scan_;
    std::array<History, L::width> histories_{};
    L overlooked_{};
    T tiny_share_ = tiny_step_share<T>();
    bool sets_tolerance_;
    bool has_cut_ = false;
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/system.hpp>
#include <odelith/methods/runge_kutta/runge_kutta.hpp>
#include <odelith/scalars/lanes.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/result.hpp>
#include <odelith/solve/times.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <limits>
#include <optional>
#include <type_traits>
#include <vector>

namespace odelith::detail {

/// Small models need several registers of independent work to hide each operation's latency;
/// larger ones have that work within one member.
template <class P>
using LanesFor = Lanes<typename P::Scalar, (dimension<P> <= 4    ? 4
                                            : dimension<P> <= 12 ? 2
                                                                 : 1)>;

/// Lanes share one model object, so members can ride together only if theirs are known to match.
template <class M>
bool same_model(const M& a, const M& b) {
    if constexpr (std::is_empty_v<M>) {
        return true;
    } else if constexpr (std::is_trivially_copyable_v<M>) {
        // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): a false "no" costs only speed
        return std::memcmp(&a, &b, sizeof(M)) == 0;
    } else if constexpr (std::equality_comparable<M>) {
        return a == b;
    } else {
        return false;
    }
}

/// Runs a fixed-step Runge-Kutta method on many members at once. A lane that finishes takes the
/// next member, so spans may differ at no cost. Whatever is out of the ordinary (bad input, a
/// failure, a model whose lanes diverge) goes to `solve_alone`, the ordinary solver, so that it is
/// reported just as `try_solve` would.
template <class Problems, class P, class Method, class SolveAlone>
class LaneSweep {
    using T = typename P::Scalar;
    using M = typename P::Model;
    using State = typename P::State;
    using L = LanesFor<P>;
    using LaneParameters = ParametersOf<M, L>;
    static constexpr std::size_t idle = std::numeric_limits<std::size_t>::max();

  public:
    LaneSweep(const Problems& problems, const Method& method, const Step& step,
              std::size_t step_limit, SolveAlone solve_alone, std::vector<Result<State>>& results)
        : problems_(&problems), method_(method), step_(step), step_limit_(step_limit),
          solve_alone_(solve_alone), results_(&results) {}

    void run() {
        const bool outer_divergence = std::exchange(lanes_diverged, false);
        while (board()) {
            advance();
            alight();
        }
        lanes_diverged = outer_divergence;
    }

  private:
    struct Rider {
        std::size_t member = idle;
        Grid<T> grid;
        std::size_t taken = 0;
    };

    [[nodiscard]] bool any_rider() const {
        return std::any_of(riders_.begin(), riders_.end(),
                           [](const Rider& rider) { return rider.member != idle; });
    }

    /// Fills the idle lanes. False when no member is left.
    bool board() {
        bool boarding = true;
        for (std::size_t lane = 0; lane < L::width && boarding; ++lane) {
            while (boarding && riders_[lane].member == idle) {
                boarding = next_ < results_->size() && admit(lane, element(*problems_, next_));
            }
        }
        return any_rider();
    }

    /// Deals with the next member, unless its model has to wait for the lanes to empty.
    bool admit(std::size_t lane, const P& problem) {
        const bool ordinary = !diverged_ && !check_problem(problem) &&
                              !check_step(problem.span, step_, step_limit_) &&
                              problem.span.start != problem.span.end;
        if (!ordinary) {
            (*results_)[next_++] = solve_alone_(problem);
            return true;
        }
        if (!model_ || !same_model(*model_, problem.model)) {
            if (any_rider()) {
                return false;
            }
            if (!shares_model_with_next(problem)) {
                (*results_)[next_++] = solve_alone_(problem);
                return true;
            }
            model_.emplace(problem.model);
        }
        riders_[lane] = {.member = next_++, .grid = Grid<T>(problem.span, step_)};
        set_lane(x_, lane, flatten(problem.initial));
        set_lane(parameters_, lane, flatten(problem.parameters));
        return true;
    }

    [[nodiscard]] bool shares_model_with_next(const P& problem) const {
        return next_ + 1 < results_->size() &&
               same_model<M>(problem.model, element(*problems_, next_ + 1).model);
    }

    template <std::size_t N>
    static void set_lane(Vector<L, N>& lanes, std::size_t lane, const Vector<T, N>& values) {
        for (std::size_t i = 0; i != N; ++i) {
            lanes[i].set(lane, values[i]);
        }
    }

    template <std::size_t N>
    static Vector<T, N> get_lane(const Vector<L, N>& lanes, std::size_t lane) {
        return Vector<T, N>::generate([&](std::size_t i) { return lanes[i].get(lane); });
    }

    /// Takes as many steps as every lane can take without changing its step.
    void advance() {
        const auto busy = static_cast<std::size_t>(
            std::find_if(riders_.begin(), riders_.end(),
                         [](const Rider& rider) { return rider.member != idle; }) -
            riders_.begin());
        std::size_t count = max_steps_at_once;
        Clock clock{};
        for (std::size_t lane = 0; lane < L::width; ++lane) {
            // An idle lane shadows a busy one, so that rhs sees only values that really occur.
            const std::size_t source = riders_[lane].member == idle ? busy : lane;
            if (source != lane) {
                set_lane(x_, lane, get_lane(x_, source));
                set_lane(parameters_, lane, get_lane(parameters_, source));
            }
            const Rider& rider = riders_[source];
            clock.set(lane, rider);
            count = std::min(count, rider.taken < rider.grid.full_steps
                                        ? rider.grid.full_steps - rider.taken
                                        : 1);
        }
        inline_all<L>([&] { return take_steps(clock, count); });
        for (Rider& rider : riders_) {
            rider.taken += count;
        }
    }

    struct Clock {
        L origin;
        L taken;
        L h;
        Window<L> window;

        void set(std::size_t lane, const Rider& rider) {
            const bool full = rider.taken < rider.grid.full_steps;
            origin.set(lane, full ? rider.grid.span.start : rider.grid.time(rider.taken));
            taken.set(lane, full ? static_cast<T>(rider.taken) : T(0));
            h.set(lane, rider.grid.length_of_step(rider.taken));
            const Window<T> own = window_of(rider.grid.span);
            window.earliest.set(lane, own.earliest);
            window.latest.set(lane, own.latest);
            window.slack.set(lane, own.slack);
        }
    };

    /// NaN and infinity outlast every later step, so the loop needs no check for them.
    void take_steps(const Clock& shared_clock, std::size_t count) {
        Clock clock = shared_clock;
        const auto parameters = unflatten<LaneParameters>(parameters_);
        // NOLINTNEXTLINE(bugprone-unchecked-optional-access): set when the first rider boarded
        System<M, L> f(*model_, parameters, clock.window);
        auto x = x_;
        for (std::size_t k = 0; k < count; ++k) {
            x = method_.step(f, L(clock.origin + (clock.taken * clock.h)), x, clock.h);
            clock.taken += 1;
        }
        x_ = x;
        evaluations_per_step_ = f.work().evaluations / count;
    }

    void alight() {
        diverged_ = lanes_diverged;
        for (std::size_t lane = 0; lane < L::width; ++lane) {
            Rider& rider = riders_[lane];
            if (rider.member == idle) {
                continue;
            }
            const auto x = get_lane(x_, lane);
            Result<State>& result = (*results_)[rider.member];
            if (diverged_ || !all_finite(x)) {
                result = solve_alone_(element(*problems_, rider.member));
                rider.member = idle;
            } else if (rider.taken == rider.grid.steps) {
                result = {
                    {.t = rider.grid.span.end, .x = unflatten<State>(x)},
                    {.steps = rider.taken, .evaluations = rider.taken * evaluations_per_step_}};
                rider.member = idle;
            }
        }
    }

    /// Bounds the work spent on a lane that has failed or diverged.
    static constexpr std::size_t max_steps_at_once = 4096;

    Vector<L, dimension<P>> x_{};
    Flat<LaneParameters> parameters_{};
    std::array<Rider, L::width> riders_{};
    const Problems* problems_;
    Method method_;
    Step step_;
    std::size_t step_limit_;
    SolveAlone solve_alone_;
    std::vector<Result<State>>* results_;
    std::optional<M> model_;
    std::size_t next_ = 0;
    std::size_t evaluations_per_step_ = 0;
    bool diverged_ = false;
};

} // namespace odelith::detail

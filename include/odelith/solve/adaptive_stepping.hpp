#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/solve/adaptive_diagnosis.hpp>
#include <odelith/solve/first_step.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/non_negative.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/step_control.hpp>
#include <odelith/solve/tolerance.hpp>

#include <cstddef>
#include <limits>
#include <optional>
#include <tuple>
#include <utility>

namespace odelith::detail {

/// Takes an adaptive stepper over one leg, in steps that meet a tolerance.
template <class P, class Method, class Stepping, class... Options>
class AdaptiveStepping {
    using T = typename P::Scalar;
    using State = typename P::State;
    using F = System<typename P::Model, T>;
    static constexpr std::size_t size = dimension<P>;
    static constexpr bool keeps_floor = has_option<OptionKind::non_negative, Options...>;
    using Stepper =
        decltype(make_adaptive_stepper(std::declval<const Method&>(), std::declval<For<P>>()));
    using Piece =
        decltype(std::declval<Stepper&>().interpolant(std::declval<F&>(), PointOf<State>{}));
    using Control =
        decltype(option_or(std::declval<std::tuple<Options...>>(), step_control(PiControl{}))
                     .control);
    static constexpr bool proposes =
        !has_option<OptionKind::step_control, Options...> && Proposes<Stepper, F>;

  public:
    AdaptiveStepping(const P& problem, const Method& method, const Stepping& tolerance,
                     const std::tuple<Options...>& options)
        : stepper_(make_adaptive_stepper(method, For<P>{problem})), tolerance_(tolerance),
          scale_(error_scale<State>(tolerance)),
          control_(option_or(options, step_control(PiControl{})).control),
          bounds_(option_or(options, StepBounds{})),
          limit_(option_or(options, Limits{}).steps.value_or(adaptive_step_limit)) {}

    [[nodiscard]] Failure check(const Span<T>& span) const {
        if (Failure failure = check_tolerance<State>(tolerance_, resolution_of<Method>())) {
            return failure;
        }
        if (Failure failure = check_bounds(bounds_)) {
            return failure;
        }
        return is_finite(bounds_.maximum) ? check_step(span, Step(bounds_.maximum), limit_)
                                          : Failure();
    }

    [[nodiscard]] std::size_t fewest_steps(const Span<T>& /*span*/) const { return 0; }

    Failure begin_leg(F& f, const PointOf<State>& start, const T& end) {
        stepper_.restart(f, start);
        if (!all_finite(stepper_.slope())) {
            return explain_bad_slope<F>(start, stepper_.slope());
        }
        if constexpr (is_caputo<P>) {
            h_ = stepper_.open_leg(start.t, scale_);
        } else if (h_ == 0) {
            h_ = bounds_.first
                     ? static_cast<T>(*bounds_.first)
                     : first_step(f, start, stepper_.slope(), end, scale_, stepper_.error_order());
        } else if (start.t != start_.t) {
            // Events that come ever closer must not be left inside steps far longer than their
            // gaps.
            h_ = min(h_, 100 * magnitude(T(start.t - start_.t)));
        }
        start_ = start;
        end_ = end;
        return {};
    }

    /// Steps until the leg ends, no step will do or `visit(f, stride)` returns false.
    template <class Until, class Visit>
    Failure march(F& f, Stride<T, size>& stride, const Until& /*unwatched_until*/, Visit visit) {
        const T sign = direction(Span<T>{start_.t, end_});
        const T longest = longest_step(Span<T>{start_.t, end_}, bounds_);
        while (stride.to.t != end_) {
            const PointOf<State>& here = stride.to;
            if (f.work().steps + f.work().rejected >= limit_) [[unlikely]] {
                return explain_exhaustion(f, here, T(sign * h_), limit_, !Implicit<Method>);
            }
            const T least = shortest_step(here.t, bounds_);
            if constexpr (proposes) {
                ask_stepper(f, here, T(sign * max(least, min(h_, longest))));
            }
            const T length = h_ > least && h_ < longest ? h_ : max(least, min(h_, longest));
            const bool last = sign * (end_ - here.t) <= length;
            const T t = last ? end_ : T(here.t + (sign * length));
            const T h = t - here.t;
            Trial<T, size> trial = attempt(f, here, h);
            if (!(trial.error <= 1)) [[unlikely]] {
                if (Failure failure = reject(f, here, h, trial, length <= least)) {
                    return failure;
                }
                continue;
            }
            const T factor = factor_after(trial);
            // A step cut short by the end of its leg says little about the next.
            h_ = last ? max(h_, sign * h * factor) : T(length * factor);
            if constexpr (keeps_floor) {
                if (Failure failure = lift(f, here, t, trial.x)) {
                    return failure;
                }
            }
            stride.from = here;
            stride.to = {.t = t, .x = trial.x};
            stepper_.accept(f, stride.to);
            piece_.reset();
            ++f.work().steps;
            if (!visit(f, stride)) {
                break;
            }
        }
        return {};
    }

    auto interpolant(F& f, const Stride<T, size>& stride) {
        if (!piece_) {
            piece_ = stepper_.interpolant(f, stride.from);
        }
        if constexpr (keeps_floor) {
            return FlooredPiece<Piece>{*piece_};
        } else {
            return *piece_;
        }
    }

  private:
    T factor_after(const Trial<T, size>& accepted) {
        return static_cast<T>(proposes ? 1
                                       : control_.factor(accepted.error, stepper_.error_order()));
    }

    void ask_stepper(F& f, const PointOf<State>& here, const T& guess) {
        if (std::exchange(asks_stepper_, true)) {
            h_ = magnitude(guess) * static_cast<T>(stepper_.propose(f, here, guess, scale_));
        }
    }

    [[gnu::noinline]] Failure reject(F& f, const PointOf<State>& here, const T& h,
                                     const Trial<T, size>& trial, bool was_shortest) {
        ++f.work().rejected;
        asks_stepper_ = false;
        const double factor =
            control_.factor(trial.error > 1 ? trial.error : hopeless, stepper_.error_order());
        // Whatever the control says, a rejected step must shrink, or it would be tried forever.
        h_ = magnitude(h) * static_cast<T>(factor > 0 && factor < 0.95 ? factor : 0.5);
        if (!was_shortest) {
            return {};
        }
        if (const std::size_t i = first_negative(trial.x);
            keeps_floor && i < size && (is_caputo<P> || stepper_.slope()[i] * h < 0)) {
            return explain_drained<State>(i, here.t);
        }
        if constexpr (requires { stepper_.first_without_series(); }) {
            if (const std::size_t i = stepper_.first_without_series(); i < size) {
                return explain_no_series<State>(i, here.t);
            }
        }
        return explain_standstill(f, start_, here, h, trial.x, scale_.weights(here.x, here.x),
                                  !Implicit<Method>);
    }

    Failure lift(F& f, const PointOf<State>& from, const T& t, Vector<T, size>& x) {
        lifted_ = first_negative(x) < size;
        if (lifted_) {
            const Vector<T, size> below = std::exchange(x, floored(x));
            if (const std::size_t i = floor_.cut(below, T(t - from.t) * f(t, x), from, scale_);
                i < size) {
                return explain_drained<State>(i, t);
            }
        }
        return {};
    }

    Trial<T, size> attempt(F& f, const PointOf<State>& here, const T& h) {
        // The stepper's slope is that of the state before it was lifted. Mending that waits until
        // now, because a restart also drops the dense output of the last step.
        if (keeps_floor && std::exchange(lifted_, false)) {
            stepper_.restart(f, here);
        }
        Trial<T, size> trial = stepper_.attempt(f, here, h, scale_);
        if constexpr (keeps_floor) {
            trial.error = max(trial.error, Floor<T, size>::shortfall(here, trial.x, scale_));
        }
        return trial;
    }

    Stepper stepper_;
    Stepping tolerance_;
    ErrorScale<T, size> scale_;
    Control control_;
    StepBounds bounds_;
    std::size_t limit_;
    std::optional<Piece> piece_;
    Floor<T, size> floor_;
    PointOf<State> start_{};
    T end_{};
    T h_{}; ///< The length to try next; 0 before the first leg.
    bool lifted_ = false;
    bool asks_stepper_ = !bounds_.first; ///< Not for a first step that was given, or a retry.
};

} // namespace odelith::detail

#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/reduced_system.hpp>
#include <odelith/solve/adaptive_diagnosis.hpp>
#include <odelith/solve/algebraic_control.hpp>
#include <odelith/solve/jump_search.hpp>
#include <odelith/solve/non_negative.hpp>
#include <odelith/solve/step_control.hpp>

#include <cstddef>
#include <optional>

namespace odelith::detail {

/// What an `AdaptiveStepping` does after a rejected step: it tries a shorter one, crosses a jump,
/// or finds why no step will do.
template <class P, class Run>
class StepRecovery {
    using T = typename P::Scalar;
    using F = typename Run::F;
    using Stepper = typename Run::Stepper;
    using Piece = typename Run::Piece;
    static constexpr std::size_t size = dimension<P>;

  public:
    explicit StepRecovery(Run& run) : run_(&run) {}

    /// Prepares another trial, or returns true and takes a step to `next` that needs none.
    [[gnu::noinline]] bool recover(F& f, const Point<T, size>& here, Point<T, size>& next,
                                   const Trial<T, size>& trial, bool was_shortest,
                                   Warnings& warnings) {
        ++f.work().rejected;
        run_->asks_stepper_ = false;
        if (trial.squared_error <= 1) {
            return false;
        }
        const T h = next.t - here.t;
        run_->h_ = magnitude(h);
        const T least = shortest_step(here.t, run_->bounds_);
        const bool tiny = was_shortest || run_->h_ < tiny_step_share<T>() * magnitude(here.t);
        if constexpr (KeepsHistory<Stepper>) {
            if (tiny) {
                run_->stepper_.refresh_slope(f, here);
            }
        }
        if constexpr (Run::has_mass) {
            run_->algebraic_.reject(here.t);
        }
        const Vector<T, size> value = run_->stepper_.slope();
        auto&& slopes = as_slopes(f, here, T(1 / magnitude(T(run_->end_ - run_->start_.t))));
        if (run_->small_values_.allow_noise(slopes, here, value, h, run_->scale_)) {
            return false;
        }
        if constexpr (Run::takes_euler_steps) {
            const bool may_jump =
                run_->bounds_.minimum == 0 && (tiny || ((Run::safeguarded || Run::has_mass) &&
                                                        !(trial.squared_error < may_be_jump)));
            if (const auto jump =
                    may_jump ? run_->jumps_.find(slopes, here, slope_at(slopes, here, value), h,
                                                 least, run_->end_, run_->scale_)
                             : std::nullopt) {
                return cross_jump(f, *jump, here, next, warnings);
            }
            if (was_shortest && run_->bounds_.minimum == 0 && !HasMemory<P>) {
                const T reach = min(64 * least, magnitude(T(run_->end_ - here.t)));
                if (const auto empty = step_to_zero(f, here, slope_at(slopes, here, value),
                                                    T(here.t + (h < 0 ? T(-reach) : reach)))) {
                    next = *empty;
                    return take_euler_step(f, here, next, warnings);
                }
            }
        }
        if (!(tiny && run_->small_values_.allow_onset(here.x, trial.x, run_->scale_))) {
            run_->failure_ = shrink(f, here, h, trial, was_shortest);
        }
        return false;
    }

  private:
    bool cross_jump(F& f, const Jump<T, size>& jump, const Point<T, size>& here,
                    Point<T, size>& next, Warnings& warnings) {
        const T distance = magnitude(T(jump.before - here.t));
        if (!jump.reached || (HasMemory<P> && distance > f.window().slack / 2)) {
            // Shorter than the rejected step, which a jump just beyond it cannot have spoilt.
            run_->h_ = min(distance * (1 - (4 * epsilon<T>())), T(0.999) * run_->h_);
            return false;
        }
        if (Run::safeguarded && jump.since_last != 0) {
            run_->scan_.expect(jump.since_last);
        }
        warn_of_jump(f, jump, T(run_->end_ - run_->start_.t), warnings);
        if constexpr (HasMemory<P>) {
            run_->jump_ahead_ = jump.after.t;
            return false;
        } else {
            next = jump.after;
            return take_euler_step(f, here, next, warnings);
        }
    }

    bool take_euler_step(F& f, const Point<T, size>& here, Point<T, size>& next,
                         Warnings& warnings) {
        auto&& slopes = as_slopes(f, here);
        if constexpr (requires { run_->stepper_.euler_step(f, here, here.t); }) {
            next.x = run_->stepper_.euler_step(f, here, T(next.t - here.t));
            run_->failure_ = failure_in(run_->stepper_);
            if (run_->failure_) {
                return false;
            }
        } else if constexpr (Run::keeps_floor) {
            next.x = floored(next.x);
        } else {
            run_->small_values_.cut_off(slopes, here, next, run_->scale_);
        }
        run_->small_values_.inspect(slopes, here, next, warnings);
        if constexpr (Run::has_mass) {
            run_->failure_ = make_consistent(f, next, run_->scale_);
            if (run_->failure_ && run_->failure_.error().code() == ErrorCode::unsupported) {
                run_->failure_ =
                    explain_impasse(f, here, f.constraints().undetermined(f, here.x.size()));
            }
            if (run_->failure_) {
                return false;
            }
        }
        if constexpr (Piece::same_for_every_step) {
            run_->piece_.reset();
        } else {
            run_->piece_.emplace(Piece::line(next.t - here.t, next.x - here.x));
        }
        run_->stale_ = true;
        return true;
    }

    Failure shrink(F& f, const Point<T, size>& here, const T& h, const Trial<T, size>& trial,
                   bool was_shortest) {
        const double factor =
            run_->factor_for(trial.squared_error > 1 ? trial.squared_error : infinite_error);
        // Whatever the control says, a rejected step must shrink, or it would be tried forever.
        run_->h_ = magnitude(h) * static_cast<T>(factor > 0 && factor < 0.95 ? factor : 0.5);
        if (!was_shortest) {
            return {};
        }
        if (Failure failure = failure_in(run_->stepper_)) {
            return failure;
        }
        Vector<T, size> slope = run_->stepper_.slope();
        if constexpr (Run::has_mass) {
            slope = f.constraints().tangent(f, here, T(-64 * h));
        }
        if (const std::size_t i = first_negative(trial.x);
            Run::keeps_floor && i < here.x.size() && (HasMemory<P> || slope[i] * h < 0)) {
            return explain_drained(f, i, here.t);
        }
        if (run_->jumps_.slides(here.t)) {
            return explain_sliding(here.t);
        }
        if constexpr (requires { run_->stepper_.first_without_series(); }) {
            if (const std::size_t i = run_->stepper_.first_without_series(); i < here.x.size()) {
                return explain_no_series(f, i, here.t);
            }
        }
        if constexpr (Run::has_mass) {
            if (Failure failure =
                    explain_impasse(f, here, slope, run_->scale_.weights(here.x, here.x))) {
                return failure;
            }
        }
        return explain_standstill(as_slopes(f, here), run_->start_, here, h, trial.x,
                                  run_->scale_.weights(here.x, here.x), run_->remedy_if_stiff());
    }

    Run* run_;
};

} // namespace odelith::detail
